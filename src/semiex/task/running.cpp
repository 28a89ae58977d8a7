#include "semiex/task/running.hpp"

namespace semiex::detail {

SEMIEX_IN_EVERY_SCALAR(SEMIEX_RUNNING, )

}  // namespace semiex::detail
