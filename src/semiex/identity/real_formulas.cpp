#include "semiex/identity/real_formulas.hpp"

#include <algorithm>
#include <cstdlib>

#include "semiex/formula/operations.hpp"
#include "semiex/numeric/decimal.hpp"
#include "semiex/numeric/interruption.hpp"

namespace semiex::detail {
namespace {

template <Real T>
T real_operation(Op op, const T& a, const T& b) {
  // Reducing an angle takes as many digits of π as it has of its own.
  return traits_of(op).identities == Identities::circular && abs(a) > 1e300
             ? not_a_number<T>()
             : apply_function(op, a, b);
}

template <Real T>
std::vector<T> real_values(const std::vector<RealFormulas::Step>& steps,
                           const std::vector<T>& place) {
  std::vector<T> values;
  interruption_point();
  values.reserve(steps.size());
  for (const auto& [op, a, b, never_negative, number] : steps) {
    if (!is_leaf(op)) {
      values.push_back(real_operation(op, values[a], values[b]));
    } else if (op == Op::variable || op == Op::time) {
      values.push_back(convert<T>(op == Op::time ? place.back() : place[a]));
    } else if (op == Op::pi) {
      values.push_back(pi<T>());
    } else if constexpr (std::same_as<T, double>) {
      values.push_back(std::strtod(number.c_str(), nullptr));  // Which may overflow.
    } else {
      values.push_back(Decimal(number).as<T>());
    }
  }
  return values;
}

/// To ten digits, so that the finer has ten more than the two precisions differ by.
bool is_stable(const Mpfr& coarse, const Mpfr& fine) {
  if (coarse == fine || !isfinite(coarse) || !isfinite(fine)) {
    return coarse == fine || !isfinite(fine);
  }
  return fine != 0 && low_precision_log(coarse - fine) < low_precision_log(fine) - 10;
}

}  // namespace

double low_precision_log(const Mpfr& x) {
  return static_cast<double>(mpfr_get_exp(x.backend().data())) * 0.30103;
}

RealFormulas::RealFormulas(const Graph& graph, const std::vector<NodeId>& formulas) {
  const std::vector<NodeId> nodes = graph.ancestors(formulas);
  const auto place_of = [&nodes](NodeId id) {
    return static_cast<std::size_t>(std::ranges::lower_bound(nodes, id) - nodes.begin());
  };
  for (const NodeId id : nodes) {
    const Node& node = graph[id];
    Step& step = steps_.emplace_back(Step{node.op, node.a, node.b, node.never_negative});
    if (node.op == Op::number) {
      step.number = graph.text(id);
    } else if (!is_leaf(node.op)) {
      step.a = place_of(node.a);
      step.b = place_of(node.b);
    }
  }
  std::ranges::transform(formulas, std::back_inserter(outputs_), place_of);
}

std::vector<Mpfr> RealFormulas::evaluate(const Location& place) const {
  return real_values(steps_, place);
}

std::vector<double> RealFormulas::evaluate(const std::vector<double>& place) const {
  return real_values(steps_, place);
}

std::optional<std::vector<Mpfr>> RealFormulas::settle(const Location& place, int digits) const {
  const auto with = [&](int times) {
    const PrecisionScope scope(times * digits);
    return evaluate(place);
  };
  const auto is_defined = [this](const std::vector<Mpfr>& values) {
    return std::ranges::all_of(outputs_, [&](std::size_t k) { return isfinite(values[k]); });
  };
  std::vector<Mpfr> coarse = with(1);
  if (!is_defined(coarse)) {
    return std::nullopt;
  }
  std::vector<Mpfr> fine = with(2);
  if (!std::ranges::equal(coarse, fine, is_stable)) {
    coarse = std::exchange(fine, with(3));
    // Terms so large could hide a value that is not small.
    const bool is_swamped = std::ranges::any_of(fine, [digits](const Mpfr& value) {
      return isfinite(value) && value != 0 && low_precision_log(value) > digits;
    });
    for (std::size_t k = 0; k < fine.size(); ++k) {
      if (!is_stable(coarse[k], fine[k])) {
        if (is_swamped) {
          return std::nullopt;
        }
        fine[k] = 0;
      }
    }
  }
  return is_defined(fine) ? std::optional(std::move(fine)) : std::nullopt;
}

}  // namespace semiex::detail
