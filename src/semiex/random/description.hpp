#pragma once

#include <array>
#include <sstream>
#include <string>
#include <vector>

#include "semiex/random/symmetric_system.hpp"

namespace semiex::detail {

inline std::string smooth_text(Smooth function, const std::string& x) {
  constexpr std::array before{"sin(", "exp(", "log(1 + ", "sqrt(1 + "};
  constexpr std::array after{")", "/4)", "^2)", "^2)"};
  const auto which = static_cast<std::size_t>(function);
  return before.at(which) + x + after.at(which);
}

inline std::string list_text(const std::vector<std::string>& names, Index first, Index count) {
  std::string list;
  for (Index i = first; i < first + count; ++i) {
    list += (i == first ? "[\"" : ", \"") + names[i] + "\"";
  }
  return list + "]";
}

/// The system as a problem file, with each κ in a comment.
inline std::string problem_text(const SymmetricSystem& system) {
  const Index d = system.d();
  const std::vector<std::string> z = numbered_names('q', 'p', d);
  const std::vector<std::string> w = numbered_names('u', 'v', d);
  std::ostringstream text;
  text << "# Symmetry: " << name(system.symmetry) << "\ncoordinates = " << list_text(z, 0, d)
       << "\nmomenta = " << list_text(z, d, d) << "\nhamiltonian = \"" << system.parts[0].text(w);
  if (system.parts.size() > 1) {
    text << " + " << smooth_text(system.functions[0], "P1") << "*P2 + "
         << smooth_text(system.functions[1], "P3");
  }
  text << "\"\n[definitions]\n";
  for (std::size_t k = 1; k < system.parts.size(); ++k) {
    text << 'P' << k << " = \"" << system.parts[k].text(w) << "\"\n";
  }
  const std::vector<Polynomial> normal = system.normal_coordinates();
  for (Index i = 0; i < 2 * d; ++i) {
    text << w[i] << " = \"" << normal[i].text(z) << "\"\n";
  }
  text << "[initial]\n";
  for (Index i = 0; i < 2 * d; ++i) {
    text << z[i] << " = \"" << system.state[i] << "\"\n";
  }
  text << "[invariants]\n";
  int count = 0;
  for (const ExactInvariant& invariant : system.invariants()) {
    text << 'I' << ++count << " = \"" << invariant.polynomial.text(z) << "\"\n# κ =";
    for (Index i = 0; i < invariant.kappa.size(); ++i) {
      text << (i > 0 && i % (2 * d) == 0 ? "; " : " ") << invariant.kappa(i);
    }
    text << '\n';
  }
  return text.str();
}

}  // namespace semiex::detail
