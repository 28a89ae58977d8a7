// Branches. One that constants rule out is not read at all, so if(i < N, q[i + 1], 0) is in range.

#include <ranges>
#include <span>

#include "semiex/formula/expansion.hpp"
#include "semiex/formula/functions.hpp"

namespace semiex::detail {
namespace {

/// Given the sign of a − b.
bool holds(Joint relation, int sign) {
  switch (relation) {
    case Joint::less:
      return sign < 0;
    case Joint::at_most:
      return sign <= 0;
    case Joint::greater:
      return sign > 0;
    case Joint::at_least:
      return sign >= 0;
    default:
      return (sign == 0) == (relation == Joint::equal);
  }
}

}  // namespace

// NOLINTBEGIN(misc-no-recursion): the depth is bounded in value(), and by the syntax.
Term Expander::branch(const Expression& call) {
  if (call.parts.size() != 3) {
    fail(call.offset, "if takes a condition and two values, as in if(a < b, x, y)");
  }
  const Condition test = condition(call.parts[0]);
  if (test.known) {
    return value(call.parts[*test.known ? 1 : 2]);
  }
  const Term yes = value(call.parts[1]);
  const Term no = value(call.parts[2]);
  mark(call.offset);
  return choose(test.node, yes, no);
}

/// SymPy's Piecewise((x, a < b), (y, True)), which is not defined where no condition holds.
Term Expander::piecewise(const Expression& call) {
  std::vector<std::pair<Term, Term>> cases;
  std::optional<Term> otherwise;
  for (auto piece = call.parts.begin(); piece != call.parts.end() && !otherwise; ++piece) {
    if (piece->kind != Expression::Kind::tuple || piece->parts.size() != 2) {
      fail(piece->offset, "expected (value, condition); or write if(a < b, x, y)");
    }
    const Condition test = condition(piece->parts[1]);
    if (!test.known) {
      cases.emplace_back(test.node, value(piece->parts[0]));
    } else if (*test.known) {
      otherwise = value(piece->parts[0]);
    }
  }
  mark(call.offset);
  Term result = otherwise ? *otherwise : number(-1)(Op::log);
  for (const auto& [test, piece] : cases | std::views::reverse) {
    result = choose(test, piece, result);
  }
  return result;
}

Expander::Condition Expander::condition(const Expression& part) {
  if (part.kind == Expression::Kind::name && (part.text == "True" || part.text == "False")) {
    return {part.text == "True"};
  }
  if (part.kind == Expression::Kind::call && (part.text == "Eq" || part.text == "Ne")) {
    const std::vector<Term> sides = arguments(part, 2, 2);
    return compared(sides[0], part.text == "Eq" ? Joint::equal : Joint::unequal, sides[1],
                    part.offset);
  }
  if (part.kind != Expression::Kind::comparison && part.kind != Expression::Kind::logic) {
    fail(part.offset, "expected a condition, such as a < b or i != j");
  }
  ++depth_;
  Condition result{true};
  const std::span<const Expression> others = std::span(part.parts).subspan(1);
  if (part.kind == Expression::Kind::comparison) {
    Term left = value(part.parts[0]);
    for (const Expression& next : others) {
      const Term right = value(next);
      result = joined(result, Joint::both,
                      compared(std::exchange(left, right), next.joint, right, next.joint_offset));
    }
  } else {
    result = condition(part.parts[0]);
    for (const Expression& next : others) {
      if (result.known != (next.joint == Joint::either)) {
        result = joined(result, next.joint, condition(next));
      }
    }
  }
  --depth_;
  return result;
}
// NOLINTEND(misc-no-recursion)

Expander::Condition Expander::compared(Term a, Joint relation, Term b, std::uint32_t offset) {
  if (a.node().is_known() && b.node().is_known()) {
    const std::optional<int> sign = constants_.compare(a.id, b.id);
    if (!sign) {
      fail(offset, "one side of this comparison is not a finite real number");
    }
    return {holds(relation, *sign)};
  }
  if (relation == Joint::equal || relation == Joint::unequal) {
    fail(offset, a.node().is_constant() && b.node().is_constant()
                     ? "what an ensemble varies cannot be tested for equality; use < or >"
                     : "only indices and other constants can be equal; use < or >");
  }
  mark(offset);
  const Term strict =
      relation == Joint::less || relation == Joint::at_least ? is_less(a, b) : is_less(b, a);
  return {{}, holds(relation, 0) ? opposite(strict) : strict};
}

Expander::Condition Expander::joined(const Condition& first, Joint joint, const Condition& second) {
  const bool settles = joint == Joint::either;
  if (first.known) {
    return *first.known == settles ? first : second;
  }
  if (second.known) {
    return *second.known == settles ? second : first;
  }
  const Term one = first.node.number("1");
  return {{},
          settles ? choose(first.node, one, second.node) : first.node.with(Op::when, second.node)};
}

}  // namespace semiex::detail
