#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace semiex::detail {

enum class Builtin : std::uint8_t { test_case, nls, four_vortices, ten_vortices };

/// A problem of the paper, with the settings that the paper runs it with.
struct BuiltinEntry {
  Builtin id;
  std::string_view name;
  std::string_view description;
  std::size_t degrees_of_freedom;
  std::string_view dt;
  std::string_view t_end;
  std::string_view omega;
};

inline constexpr std::array<BuiltinEntry, 4> builtins{{
    {Builtin::test_case, "test-case", "exp(L) sin(Q), with a closed form (Figure 3)", 2, "0.1",
     "1000", "10"},
    {Builtin::nls, "nls", "nonlinear Schroedinger chain of 5 sites (Table 2)", 5, "0.001", "1000",
     "100"},
    {Builtin::four_vortices, "vortices-4", "4 point vortices (Figure 4)", 4, "0.05", "1000", "10"},
    {Builtin::ten_vortices, "vortices-10", "10 point vortices (Table 3)", 10, "0.1", "1000", "7"},
}};

constexpr const BuiltinEntry& entry_of(Builtin id) {
  return builtins.at(static_cast<std::size_t>(id));
}

}  // namespace semiex::detail
