#include "semiex/referee/stage_algebra.hpp"

#include <algorithm>
#include <memory>
#include <numeric>
#include <optional>
#include <utility>

#include "semiex/numeric/interruption.hpp"

namespace semiex::detail {
namespace {

bool are_alike(const StageValues& a, const StageValues& b) {
  return std::ranges::equal(a, b, {}, &Uncertain::value, &Uncertain::value);
}

/// A row as its difference from an earlier one, which in a composition has two terms at most.
struct RowDifference {
  std::optional<std::size_t> base;
  std::vector<std::pair<std::size_t, Uncertain>> terms;
};

RowDifference row_difference(const std::vector<StageValues>& a, std::size_t i) {
  const StageValues zeros(a.size());
  const auto row_at = [&](std::optional<std::size_t> k) -> const StageValues& {
    return k ? a[*k] : zeros;
  };
  const auto differing = [&](std::optional<std::size_t> base) {
    std::vector<std::size_t> columns;
    for (std::size_t j = 0; j < a.size(); ++j) {
      if (a[i][j].value() != row_at(base)[j].value()) {
        columns.push_back(j);
      }
    }
    return columns;
  };
  RowDifference row;
  for (std::size_t back = 1; back <= std::min<std::size_t>(i, 2); ++back) {
    row.base = differing(i - back).size() < differing(row.base).size() ? i - back : row.base;
  }
  for (const std::size_t j : differing(row.base)) {
    row.terms.emplace_back(j, a[i][j] - row_at(row.base)[j]);
  }
  return row;
}

void add_matrix(ButcherForm& form, const std::vector<StageValues>& a) {
  auto rows = std::make_shared<std::vector<RowDifference>>();
  for (std::size_t i = 0; i < a.size(); ++i) {
    form.products += rows->emplace_back(row_difference(a, i)).terms.size();
  }
  form.a.emplace_back([rows](const StageValues& x) {
    interruption_point();
    StageValues image;
    image.reserve(x.size());
    for (const RowDifference& row : *rows) {
      image.push_back(row.base ? image[*row.base] : Uncertain());
      for (const auto& [j, factor] : row.terms) {
        image.back().add_product(factor, x[j]);
      }
    }
    return image;
  });
}

/// Stage k is the copy at which flow k evaluates f, and only the other kind of flow has moved it.
/// The symmetric projection adds ±ν, with ν = (Σ_A wf − Σ_B wf)/4 (McLachlan, arXiv:2308.06516).
std::vector<Tableau<Uncertain>> tableaux_of(const Coefficients<Uncertain>& splitting,
                                            Projection projection) {
  std::vector<WeightedFlow<Uncertain>> flows;
  for (const WeightedFlow<Uncertain>& part : splitting.flows) {
    if (part.flow == Flow::c) {
      continue;
    }
    if (!flows.empty() && flows.back().flow == part.flow) {
      flows.back().weight += part.weight;
    } else {
      flows.push_back(part);
    }
  }
  const auto number = [](int quarters) { return Uncertain(Mpfr(quarters) / 4); };
  const int shift = projection == Projection::symmetric ? 1 : 0;
  const Uncertain of_own = number(shift);
  const std::array<Uncertain, 2> of_other{number(-shift), number(4 - shift)};
  const StageValues blend = projection == Projection::weighted
                                ? splitting.blend
                                : StageValues(2, number(projection == Projection::none ? 4 : 2));
  std::vector<Tableau<Uncertain>> tableaux(2);
  for (std::size_t k = 0; k < flows.size(); ++k) {
    StageValues& row = tableaux[0].a.emplace_back();
    for (std::size_t j = 0; j < flows.size(); ++j) {
      row.push_back(flows[j].weight *
                    (flows[j].flow == flows[k].flow ? of_own : of_other.at(j < k ? 1 : 0)));
    }
    // B moves q and y, and A moves x and p.
    const bool is_b = flows[k].flow == Flow::b;
    tableaux[0].b.push_back(flows[k].weight * (is_b ? blend[0] : number(4) - blend[0]));
    tableaux[1].b.push_back(flows[k].weight * (is_b ? number(4) - blend[1] : blend[1]));
  }
  return tableaux;
}

}  // namespace

ButcherForm butcher_form(const Coefficients<Uncertain>& coefficients, const MethodTraits& traits) {
  const std::vector<Tableau<Uncertain>> tableaux =
      traits.is_splitting() ? tableaux_of(coefficients, traits.projection) : coefficients.tableaux;
  const Tableau<Uncertain>& of_q = tableaux.front();
  const Tableau<Uncertain>& of_p = tableaux.back();
  ButcherForm form{.a = {}, .b = {of_q.b}};
  add_matrix(form, of_q.a);
  if (!traits.is_splitting() && !std::ranges::equal(of_q.a, of_p.a, are_alike)) {
    add_matrix(form, of_p.a);
  }
  if (!std::ranges::all_of(of_q.b - of_p.b, is_round_off)) {
    form.b.push_back(of_p.b);
  }
  return form;
}

/// The adjoint has the same weights, and the matrix 1bᵀ − A.
ButcherForm less_its_adjoint(const ButcherForm& form) {
  ButcherForm both{.a = {}, .b = {}, .products = 2 * (form.products + form.stages())};
  for (std::size_t colour = 0; colour < std::max(form.a.size(), form.b.size()); ++colour) {
    const StageMatrix& a = colour == 0 ? form.a.front() : form.a.back();
    const StageValues& b = colour == 0 ? form.b.front() : form.b.back();
    both.a.emplace_back([a, b](const StageValues& x) {
      const auto middle = x.begin() + std::ssize(b);
      StageValues image = a({x.begin(), middle});
      const StageValues second(middle, x.end());
      std::ranges::move(StageValues(b.size(), dot(b, second)) - a(second),
                        std::back_inserter(image));
      return image;
    });
    std::ranges::transform(b, std::back_inserter(both.b.emplace_back(b)), std::negate());
  }
  return both;
}

StageClasses::StageClasses(const ButcherForm& form, ZeroTest& is_zero)
    : stages_(form.stages()), members_(1, std::vector<std::size_t>(stages_)) {
  std::iota(members_[0].begin(), members_[0].end(), 0);
  for (bool has_split = true; has_split;) {
    has_split = false;
    for (std::size_t k = 0; k < count() && count() < stages_; ++k) {
      const StageValues of_class = indicator(k);
      for (const StageMatrix& a : form.a) {
        has_split = split_by(a(of_class), is_zero) || has_split;
      }
    }
  }
}

bool StageClasses::split_by(const StageValues& values, ZeroTest& is_zero) {
  const std::size_t before = count();
  for (std::size_t k = 0; k < count(); ++k) {
    const Uncertain& first = values[members_[k].front()];
    const auto others = std::partition(members_[k].begin() + 1, members_[k].end(),
                                       [&](std::size_t i) { return is_zero(values[i] - first); });
    if (others != members_[k].end()) {
      std::vector<std::size_t> moved(others, members_[k].end());
      members_[k].erase(others, members_[k].end());
      members_.push_back(std::move(moved));
    }
  }
  return count() > before;
}

StageValues StageClasses::indicator(std::size_t k) const {
  StageValues values(stages_);
  for (const std::size_t i : members_[k]) {
    values[i] = Uncertain(Mpfr(1));
  }
  return values;
}

StageValues StageClasses::summed(const StageValues& b) const {
  StageValues sums(count());
  for (std::size_t k = 0; k < count(); ++k) {
    for (const std::size_t i : members_[k]) {
      sums[k] += b[i];
    }
  }
  return sums;
}

std::vector<StageValues> StageClasses::reduced(const StageMatrix& a) const {
  std::vector<StageValues> columns(count());
  for (std::size_t k = 0; k < count(); ++k) {
    const StageValues image = a(indicator(k));
    for (const std::vector<std::size_t>& members : members_) {
      columns[k].push_back(image[members.front()]);
    }
  }
  return columns;
}

const std::array<RandomTrees::Sum, 2>& RandomTrees::of_order(int order) {
  while (std::ssize(sums_) < order) {
    sums_.push_back({next_sum(0), next_sum(1)});
  }
  return sums_[order - 1];
}

/// In the exact solution, Φ(t) is a multiple of c^(|t| − 1), and A integrates it.
RandomTrees::Sum RandomTrees::next_sum(std::size_t twist) {
  const std::size_t order = sums_.size() + 1;
  Sum sum{order == 1 ? form_->ones() : StageValues(form_->stages()),
          {},
          Uncertain(Mpfr(order == 1 ? 1 : 0))};
  for (std::size_t of_stem = 1; of_stem < order; ++of_stem) {
    for (const std::size_t which : {0, 1}) {
      const Sum& stem = sums_[of_stem - 1].at(which);
      const Sum& branch = sums_[order - of_stem - 1].at(which ^ twist);
      for (const StageValues& image : branch.images) {
        const Uncertain factor((2 + random_.uniform<Mpfr>()) / 4);
        const StageValues products = stem.weights * image;
        for (std::size_t i = 0; i < products.size(); ++i) {
          sum.weights[i].add_product(factor, products[i]);
        }
        sum.exact.add_product(factor * Uncertain(Mpfr(of_stem) / order), stem.exact * branch.exact);
      }
    }
  }
  for (const StageMatrix& a : form_->a) {
    sum.images.push_back(a(sum.weights));
  }
  return sum;
}

}  // namespace semiex::detail
