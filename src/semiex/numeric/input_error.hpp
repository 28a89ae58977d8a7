#pragma once

#include <stdexcept>

namespace semiex {

/// An argument, option or file that cannot be used. The message names the cause.
class InputError : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

namespace detail {

/// H or its gradient is not finite where a run would begin.
struct UndefinedStart : InputError {
  using InputError::InputError;
};

}  // namespace detail
}  // namespace semiex
