#pragma once

#include "semiex/problem/builtin.hpp"
#include "semiex/system/nls.hpp"
#include "semiex/system/test_case.hpp"
#include "semiex/system/vortices.hpp"

namespace semiex::detail {

template <Real T>
Problem<T> builtin_problem(Builtin id) {
  if (id == Builtin::test_case) {
    return test_case<T>();
  }
  if (id == Builtin::nls) {
    return nls<T>();
  }
  return id == Builtin::four_vortices ? four_vortices<T>() : ten_vortices<T>();
}

}  // namespace semiex::detail
