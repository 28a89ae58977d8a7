#include "property.hpp"

#include <filesystem>

#include "support.hpp"

namespace semiex::properties {

void require(bool holds, std::string_view expected, std::source_location where) {
  if (!holds) {
    throw Violation(std::filesystem::path(where.file_name()).filename().string() + ":" +
                    std::to_string(where.line()) + ": expected " + std::string(expected));
  }
}

void assume(bool holds, std::string_view expected) {
  if (!holds) {
    throw Discard(std::string(expected));
  }
}

SymmetricSystem Trial::polynomial_system(Symmetry symmetry) {
  exact_ = detail::draw_system(symmetry, false, *this);
  note(detail::problem_text(exact_));
  return exact_;
}

RandomHamiltonian Trial::hamiltonian(Symmetry symmetry) {
  exact_ = detail::draw_system(symmetry, coin(), *this);
  RandomHamiltonian drawn(exact_);
  note(drawn.problem_file());
  return drawn;
}

std::vector<Property> all_properties() {
  std::vector<Property> all;
  for (const auto list : {generator_properties, lift_properties, inheritance_properties,
                          exact_step_properties, theorem_properties, method_properties,
                          table_one_properties, correction_properties, example_properties}) {
    std::ranges::copy(list(), std::back_inserter(all));
  }
  return all;
}

Property find_property(std::string_view name) {
  for (const Property& property : all_properties()) {
    if (property.name == name) {
      return property;
    }
  }
  throw std::logic_error("no property is named " + std::string(name));
}

}  // namespace semiex::properties
