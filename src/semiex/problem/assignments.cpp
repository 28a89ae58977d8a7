#include "semiex/problem/assignments.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <optional>
#include <utility>

#include "semiex/numeric/decimal.hpp"
#include "semiex/numeric/input_error.hpp"

namespace semiex::detail {
namespace {

using Entries = std::optional<std::vector<Snippet>>;

/// Appends an entry, or a row of them.
void append_to_list(Definition& list, const Snippet& item, const Entries& row) {
  const std::size_t columns = row ? row->size() : 0;
  if (list.formulas.empty()) {
    list.columns = columns;
  }
  if (columns != list.columns || (row && columns == 0)) {
    item.fail(fmt::format("this row has {} entries and the first has {}; they must have as many",
                          row ? columns : 1, std::max<std::size_t>(list.columns, 1)));
  }
  const std::vector<Snippet> entries = row.value_or(std::vector{item});
  list.formulas.insert(list.formulas.end(), entries.begin(), entries.end());
}

Entries entries_of(const Snippet& text) {
  if (!text.text.starts_with(U'[') || !text.text.ends_with(U']')) {
    return std::nullopt;
  }
  return text.part(1, text.text.size() - 1).split();
}

/// Those of a key such as m[2] or K[1, 2]; none if it is of another kind.
Indices indices_of(const Snippet& key) {
  const Formula head(key);
  Indices indices;
  for (const Expression& part : head.tree.parts) {
    if (part.kind != Expression::Kind::number || part.text.size() >= 10 ||
        part.text.find_first_of(".eE") != std::string::npos) {
      return {};
    }
    indices.push_back(std::stol(part.text));
  }
  return indices;
}

/// Among the list's formulas. A list by formula gains one.
std::size_t place_in(Definition& list, const Indices& indices, const Snippet& key) {
  if (const Formula head(list.key);
      head.tree.kind == Expression::Kind::element && head.tree.parts.size() == indices.size()) {
    const auto place = static_cast<std::size_t>(std::ranges::find(list.exceptions, indices) -
                                                list.exceptions.begin());
    if (place == list.exceptions.size()) {
      list.exceptions.push_back(indices);
      list.formulas.emplace_back();
    }
    return place + 1;
  }
  const std::size_t columns = std::max<std::size_t>(list.columns, 1);
  const auto row = static_cast<std::size_t>(indices.front());
  const auto column = static_cast<std::size_t>(list.columns > 0 ? indices.back() : 1);
  if (!list.is_list || indices.size() != (list.columns > 0 ? 2 : 1) || row < 1 || column < 1 ||
      column > columns || row * columns > list.formulas.size()) {
    key.fail(quoted_briefly(key.utf8()) + " is not an entry of a list in [parameters]");
  }
  return (row - 1) * columns + column - 1;
}

void assign(Definition& parameter, Definition given) {
  if (!parameter.is_parameter) {
    given.key.fail(quoted_briefly(stem_of(given.key)) +
                   " is in [definitions]; only a parameter or an initial value can be set");
  }
  if (const Indices indices = indices_of(given.key); !indices.empty()) {
    if (given.is_list) {
      given.key.fail("an entry of a list is one number");
    }
    const std::size_t place = place_in(parameter, indices, given.key);
    parameter.formulas[place] = given.formulas.front();
  } else if (!given.is_list && given.key.utf8() == stem_of(given.key)) {
    std::ranges::fill(parameter.formulas, given.formulas.front());  // One value for all.
  } else {
    given.is_parameter = true;
    parameter = std::move(given);
  }
}

}  // namespace

bool is_an_ordinary_number(std::string_view text) {
  double value = 0;
  return is_a_decimal(text) &&
         std::from_chars(text.data(), text.data() + text.size(), value).ec == std::errc();
}

Definition definition_of(const TomlValue& entry) {
  if (entry.kind != TomlValue::Kind::list) {
    return {entry.key, {entry.as_text()}};
  }
  Definition list{entry.key, {}, true};
  for (const TomlValue& item : entry.items) {
    if (item.kind != TomlValue::Kind::list) {
      append_to_list(list, item.as_text(), std::nullopt);
      continue;
    }
    std::vector<Snippet> row(item.items.size());
    std::ranges::transform(item.items, row.begin(), &TomlValue::as_text);
    append_to_list(list, item.text, row);
  }
  return list;
}

Definition definition_of(const Snippet& assignment) {
  const std::vector<Snippet> sides = assignment.split(U'=');
  if (sides.size() != 2 || sides[0].text.empty() || sides[1].text.empty()) {
    assignment.fail("expected NAME=VALUE, such as N=8 or q1=0.5");
  }
  const Entries items = entries_of(sides[1]);
  if (!items) {
    return {sides[0], {sides[1]}};
  }
  Definition list{sides[0], {}, true};
  for (const Snippet& item : *items) {
    append_to_list(list, item, entries_of(item));
  }
  return list;
}

std::vector<Definition> assign_parameters(std::vector<Definition>& definitions,
                                          const std::vector<Snippet>& assignments) {
  std::vector<Definition> others;
  for (const Snippet& assignment : assignments) {
    Definition given = definition_of(assignment);
    const auto found = std::ranges::find(definitions, stem_of(given.key),
                                         [](const Definition& own) { return stem_of(own.key); });
    // A plain parameter x may stand beside the variables x[i].
    const bool is_plain =
        found != definitions.end() && !found->is_list && found->key.utf8() == stem_of(found->key);
    if (found == definitions.end() || (is_plain && given.key.utf8() != found->key.utf8())) {
      others.push_back(std::move(given));
    } else {
      assign(*found, std::move(given));
    }
  }
  return others;
}

void require_assigned_entries_used(const Scope& scope) {
  for (const auto& [name, symbol] : scope.symbols) {
    for (const Indices& indices : symbol.exceptions) {
      if (!scope.used_exceptions.contains({name, indices})) {
        throw InputError(fmt::format("{}[{}] is given a value, but the problem has no such entry",
                                     name, fmt::join(indices, ", ")));
      }
    }
  }
}

}  // namespace semiex::detail
