#include <gmock/gmock.h>

#include <cstdlib>

#include "semiex/numeric/mpfr_memory.hpp"

int main(int argc, char** argv) {
  semiex::recycle_mpfr_memory();
  // NOLINTNEXTLINE(concurrency-mt-unsafe): there are no threads yet.
  ::setenv("RC_PARAMS", "seed=2023 max_success=200", 0);
  testing::InitGoogleMock(&argc, argv);
  return RUN_ALL_TESTS();
}
