// For builds without LLVM, in which every program is interpreted.

#include "semiex/formula/native_code.hpp"

namespace semiex::detail {

NativeCode::NativeCode(const Program& /*program*/, std::span<const double> /*registers*/,
                       unsigned /*width*/) {}

bool NativeCode::is_available() { return false; }

}  // namespace semiex::detail
