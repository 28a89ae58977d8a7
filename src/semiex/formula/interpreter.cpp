#include "semiex/formula/interpreter.hpp"

#include "semiex/formula/native_code.hpp"

namespace semiex::detail {

double call_function(int op, double a, double b) {
  return apply_function(static_cast<Op>(op), a, b);
}

}  // namespace semiex::detail
