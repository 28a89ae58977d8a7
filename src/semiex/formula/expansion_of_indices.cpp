// Elements of lists and of families of variables, and sums and products.

#include <fmt/format.h>

#include <algorithm>

#include "semiex/formula/advice.hpp"
#include "semiex/formula/expansion.hpp"
#include "semiex/numeric/interruption.hpp"

namespace semiex::detail {
namespace {

using Kind = Expression::Kind;

/// i = a..b, or (i, a, b) as SymPy has it.
bool is_a_limit(const Expression& part, bool by_sympy) {
  return by_sympy ? part.kind == Kind::tuple && part.parts.size() == 3 &&
                        part.parts[0].kind == Kind::name
                  : part.kind == Kind::range && !part.text.empty();
}

}  // namespace

// NOLINTBEGIN(misc-no-recursion): the depth is bounded in value().
std::int64_t Expander::whole(const Expression& part) {
  const Term index = value(part);
  if (!index.node().is_known()) {
    fail(part.offset, index.node().is_constant()
                          ? "an index cannot depend on what an ensemble varies"
                          : "an index cannot depend on the state or on t");
  }
  const std::optional<std::int64_t> whole = constants_.whole(index.id);
  if (!whole) {
    fail(part.offset, "an index must be a whole number within the limit of 1e15, and this is " +
                          constants_.text(index.id));
  }
  return *whole;
}

std::pair<std::int64_t, std::int64_t> Expander::bounds(const Formula& formula,
                                                       const Expression& part,
                                                       const std::string& index,
                                                       std::int64_t value) {
  begin(formula, index, value);
  const bool is_range = part.kind == Kind::range;
  const std::int64_t first = whole(is_range ? part.parts[0] : part);
  return {first, is_range ? whole(part.parts[1]) : first};
}

Term Expander::element(const Expression& element) {
  const std::string& name = element.text;
  if (const Local* const local = find_local(name); local != nullptr && !local->components.empty()) {
    Symbol argument{Symbol::Kind::list};
    std::ranges::transform(local->components, std::back_inserter(argument.nodes), &Term::id);
    return entry(argument, element);
  }
  const Symbol* const symbol = scope_->find(name);
  if (symbol != nullptr && symbol->kind == Symbol::Kind::list) {
    return entry(*symbol, element);
  }
  if (symbol != nullptr && symbol->kind == Symbol::Kind::sequence) {
    Indices indices;
    for (const Expression& index : element.parts) {
      indices.push_back(whole(index));
    }
    const auto own = std::ranges::find(symbol->exceptions, indices);
    if (own == symbol->exceptions.end()) {
      return scalar(call_own(*symbol, element), element);
    }
    scope_->used_exceptions.emplace(name, indices);
    return entry_of(*symbol, own - symbol->exceptions.begin(), element);
  }
  const Family* const family = scope_->find_family(name);
  if (family == nullptr) {
    if (scope_->find_family(name + "x") != nullptr && symbol == nullptr) {
      fail(element.offset,
           fmt::format("this is a vector; write {0}x[i] for a component, or dot({0}[i], ...)",
                       name));
    }
    if (symbol != nullptr || is_value(name)) {
      fail(element.offset,
           fmt::format("'{}' is not a list; to call or to multiply, use round brackets", name));
    }
    const std::string advice = advice_on_square_call(*frame_.formula->text, element.offset, name);
    fail(element.offset, "unknown list " + quoted_briefly(name) +
                             (advice.empty() ? suggestion(name, scope_->names()) : advice));
  }
  if (element.parts.size() > 1) {
    fail(element.parts[1].joint_offset, "a variable has one index");
  }
  const std::int64_t index = whole(element.parts[0]);
  const auto found = family->find(index);
  if (found == family->end()) {
    fail(element.offset, out_of_range(name, index, *family));
  }
  return {graph_, found->second};
}

Term Expander::entry(const Symbol& list, const Expression& element) {
  const bool is_matrix = list.columns > 0;
  if (element.parts.size() != (is_matrix ? 2 : 1)) {
    fail(element.offset, fmt::format("write {}[{}]", element.text, is_matrix ? "i, j" : "i"));
  }
  const auto columns = static_cast<std::int64_t>(std::max<std::size_t>(list.columns, 1));
  const std::int64_t rows = std::ssize(list.nodes) / columns;
  const std::int64_t row = whole(element.parts[0]);
  const std::int64_t column = is_matrix ? whole(element.parts[1]) : 1;
  if (row < 1 || row > rows || column < 1 || column > columns) {
    const auto spelt = [&](std::int64_t i, std::int64_t j) {
      return is_matrix ? fmt::format("{}[{}, {}]", element.text, i, j)
                       : fmt::format("{}[{}]", element.text, i);
    };
    fail(element.offset, fmt::format("{} is out of range; there are {} to {}", spelt(row, column),
                                     spelt(1, 1), spelt(rows, columns)));
  }
  return entry_of(list, (row - 1) * columns + column - 1, element);
}

Term Expander::sum(const Expression& call) {
  std::optional<Term> total;
  const bool multiplies = call.text == "Product";
  each_term(call, [&] {
    const Term term = value(call.parts[0]);
    if (multiplies || term.id != number(0).id) {
      mark(call.offset);
      total = total ? total->with(multiplies ? Op::multiply : Op::add, term) : term;
    }
  });
  return total.value_or(number(multiplies ? 1 : 0));
}

/// With the indices of a sum bound to each of their values in turn.
void Expander::each_term(const Expression& call, const std::function<void()>& take) {
  const bool by_sympy = call.text != "sum";
  const auto faulty =
      std::find_if_not(call.parts.begin() + 1, call.parts.end(),
                       [&](const auto& part) { return is_a_limit(part, by_sympy); });
  if (call.parts.size() < 2 || faulty != call.parts.end()) {
    fail(call.parts.size() < 2 ? call.offset : faulty->offset,
         call.text == "Product"
             ? "a product is written Product(x[i], (i, 1, N)), with a range for each index"
             : "a sum is written sum(x[i], i = 1..N), with a range for each index");
  }
  if (std::ssize(call.parts) > deepest_nesting) {
    fail(call.offset, "the indices of this sum are past the limit of 500 levels");
  }
  each_term(call, 0, take);
}

/// Over the indices that are left when `done` of them have their values.
void Expander::each_term(const Expression& call, std::size_t done,
                         const std::function<void()>& take) {
  const std::size_t count = call.parts.size() - 1;
  if (done == count) {
    take();
    return;
  }
  // SymPy's last index is the outermost.
  const bool by_sympy = call.text != "sum";
  const Expression& limit = call.parts[by_sympy ? count - done : done + 1];
  const std::string& index = by_sympy ? limit.parts[0].text : limit.text;
  if (find_local(index) != nullptr) {
    fail(limit.offset, quoted_briefly(index) + " is already in use here; choose another index");
  }
  ++depth_;
  const std::int64_t first = whole(limit.parts[by_sympy ? 1 : 0]);
  const std::int64_t last = whole(limit.parts.back());
  if (by_sympy && last < first - 1) {
    fail(limit.offset, "to SymPy this range is not empty; write it from its lower end");
  }
  scope_->terms += std::max<std::int64_t>(last - first + 1, 0);
  if (scope_->terms > most_terms) {
    fail_as_too_long(limit);
  }
  for (std::int64_t i = first; i <= last; ++i) {
    interruption_point();
    locals_.push_back({&index, number(i).id});
    each_term(call, done + 1, take);
    locals_.pop_back();
  }
  --depth_;
}
// NOLINTEND(misc-no-recursion)

}  // namespace semiex::detail
