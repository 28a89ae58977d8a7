#pragma once

#include <string>

namespace semiex::experiments {

/// The processor, the compiler and the versions of the libraries.
std::string describe_machine();

}  // namespace semiex::experiments
