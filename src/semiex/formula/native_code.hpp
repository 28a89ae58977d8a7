#pragma once

// Machine code for a program in double, made at run time for the processor at hand.

#include <memory>
#include <span>

#include "semiex/formula/program.hpp"

namespace semiex::detail {

/// apply_function() in double, for native code to call.
double call_function(int op, double a, double b);

class NativeCode {
 public:
  /// Empty: the caller is to interpret.
  NativeCode() = default;

  /// Code on `width` points at once, with the constants of an interpreter's `registers`. It is
  /// empty if the build has no JIT, the system forbids one, or the program is too long to compile
  /// quickly.
  NativeCode(const Program& program, std::span<const double> registers, unsigned width);

  explicit operator bool() const { return function_ != nullptr; }

  /// Each value is `width` doubles in a row. The result has the interpreter's bits.
  void operator()(const double* t, const double* z, double* values) const {
    function_(t, z, values);
  }

  /// Whether this build has the JIT.
  static bool is_available();

 private:
  using Function = void (*)(const double*, const double*, double*);

  std::shared_ptr<void> owner_;
  Function function_ = nullptr;
};

}  // namespace semiex::detail
