#pragma once

#include <stdexcept>

namespace semiex {

/// An argument, option or file that cannot be used. The message names the cause.
class InputError : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

}  // namespace semiex
