#pragma once

#include <algorithm>
#include <map>
#include <string>

namespace semiex {

/// Settings that override a problem's own, by their keys in [run] and as the command line would
/// give them: `{{"method", "gauss"}, {"dt", "2*pi/100"}}`.
using Options = std::map<std::string, std::string>;

namespace detail {

/// "--t-end" for "t_end".
inline std::string option_name(std::string key) {
  std::ranges::replace(key, '_', '-');
  return "--" + key;
}

}  // namespace detail
}  // namespace semiex
