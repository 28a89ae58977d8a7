// For builds without LLVM, in which every program is interpreted.

#include "semiex/formula/native_code.hpp"

namespace semiex::detail {

NativeCode::NativeCode(const Program& /*program*/, const NativeFormat& /*format*/) {}

bool NativeCode::is_available() { return false; }

}  // namespace semiex::detail
