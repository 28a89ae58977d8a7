#include "semiex/flow/shooting.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <functional>
#include <utility>

#include "semiex/compiled/instances.hpp"

namespace semiex::detail {
namespace {

/// Of the period, at the start of segment k. A Jacobian has two values on a kink, and a symmetric
/// orbit has its kinks at simple fractions. So these are irrational.
double fraction_at(Index k, Index segments) {
  const double offset = k % segments == 0 ? 0 : std::sqrt(5.0) - 2;
  return (static_cast<double>(k) + offset) / static_cast<double>(segments);
}

void widen(Shooting::Evaluation& orbit, const FlowEnd& segment) {
  orbit.lowest.resize(segment.z.size(), HUGE_VAL);
  orbit.highest.resize(segment.z.size(), -HUGE_VAL);
  for (std::size_t i = 0; i < segment.z.size(); ++i) {
    orbit.lowest[i] = std::min(orbit.lowest[i], segment.lowest[i]);
    orbit.highest[i] = std::max(orbit.highest[i], segment.highest[i]);
  }
}

}  // namespace

Shooting::Shooting(ClosingConditions& conditions, const FlowMap& flow,
                   const std::function<bool()>& keep_going)
    : conditions_(&conditions),
      flow_(&flow),
      keep_going_(&keep_going),
      size_(std::ssize(conditions.problem().variables)),
      turns_(size_) {}

Shooting::Unknowns Shooting::state(const Unknowns& unknowns, Index k) const {
  return {unknowns.begin() + k * size_, unknowns.begin() + (k + 1) * size_};
}

Shooting::Unknowns Shooting::start_and_period(const Unknowns& unknowns) const {
  Unknowns point = state(unknowns, 0);
  point.push_back(period(unknowns));
  return point;
}

Mpfr Shooting::time_of(const Unknowns& unknowns, Index k) const {
  return conditions_->start() + period(unknowns) * fraction_at(k, segments_of(unknowns));
}

double Shooting::scale_of(const Unknowns& unknowns, std::size_t k) const {
  if (k + 2 < unknowns.size()) {
    return scales_[k % size_];
  }
  return k + 1 < unknowns.size() ? scales_.back() : scale_of_value_;
}

FlowEnd Shooting::follow(const FlowOrders& orders) {
  // An orbit that a bad step has sent into a near collision is not worth following.
  const double count = orders.precision.digits();
  WorkBudget budget(1e10 * std::max(1.0, std::pow(count / 15, 4)), *keep_going_);
  std::optional<FlowEnd> end = flow_->follow(orders, budget);
  if (!(*keep_going_)()) {
    throw Interrupted();
  }
  if (!end) {
    throw IntegrationError("a part of the orbit takes too many steps",
                           orders.steps.start.as<double>(), 1, not_a_number<double>(),
                           Vector<double>());
  }
  return *std::move(end);
}

FlowEnd Shooting::follow(const Unknowns& unknowns, Index k, FlowOrders orders) {
  conditions_->move_to(unknowns.back());
  orders.steps = {time_of(unknowns, k + 1), time_of(unknowns, k)};
  orders.z.assign(unknowns.begin() + k * size_, unknowns.begin() + (k + 1) * size_);
  return follow(orders);
}

/// An angle may come back after whole turns.
void Shooting::count_turns(const Unknowns& gap) {
  for (Index i = 0; i < size_; ++i) {
    const Mpfr turns = round(gap[i] / (2 * pi<Mpfr>()));
    Unknowns shift(size_, Mpfr(0));
    shift[i] = 2 * pi<Mpfr>();
    turns_[i] = turns != 0 && abs(turns) < 1e9 && conditions_->is_a_symmetry(0, shift)
                    ? static_cast<std::int64_t>(turns)
                    : 0;
  }
}

Shooting::Unknowns Shooting::begin(const Unknowns& guess, const Mpfr& value, Index segments,
                                   bool from_both_ends) {
  conditions_->move_to(value);
  Evaluation orbit{Unknowns(segments * size_)};
  Unknowns& unknowns = orbit.unknowns;
  unknowns.insert(unknowns.end(), {guess.back(), value});
  const Index meeting = from_both_ends ? segments / 2 : segments;
  const auto walk = [&](Index from, Index way) {
    Unknowns z = state(guess, 0);
    for (Index k = from; k != meeting; k += way) {
      if (k < segments) {
        std::ranges::copy(z, unknowns.begin() + k * size_);
      }
      const FlowEnd end = follow(
          {in_double, {time_of(unknowns, k + way), time_of(unknowns, k)}, {z.begin(), z.end()}});
      widen(orbit, end);
      z = numbers_of(end.z);
    }
    return z;
  };
  Unknowns gap = walk(0, 1);
  const Unknowns back = walk(segments, -1);
  std::ranges::transform(gap, back, gap.begin(), std::minus());
  count_turns(gap);
  for (Index k = meeting * size_; k < segments * size_; ++k) {
    unknowns[k] =
        (k / size_ == meeting ? back[k % size_] : unknowns[k]) + 2 * pi<Mpfr>() * turns_[k % size_];
  }
  settle_on(orbit);
  return unknowns;
}

Shooting::Unknowns Shooting::with_its_time_of_return(Unknowns guess, const Mpfr& value,
                                                     bool from_both_ends) {
  constexpr int most_steps = 8;
  const Index meeting = from_both_ends ? 1 : 0;  // The segment at whose start the gap is.
  Unknowns best = guess;
  double least = HUGE_VAL;
  for (int steps = 0; steps < most_steps && !conditions_->is_driven(); ++steps) {
    const Unknowns unknowns = begin(guess, value, 2, from_both_ends);
    const Evaluation orbit = evaluate(unknowns, at_a_fixed_value(unknowns), in_double, false);
    const std::vector<Mpfr> field =
        conditions_->field(conditions_->start(), state(unknowns, meeting));
    Vector<double> gap(size_);
    Vector<double> rate(size_);
    for (Index i = 0; i < size_; ++i) {
      gap[i] = convert<double>(orbit.residuals[(1 - meeting) * size_ + i]);
      rate[i] = convert<double>(field[i]) / scales_[i];
    }
    const double change = -gap.dot(rate) / rate.squaredNorm() / scales_.back();
    if (!(gap.norm() < 0.8 * least) || !std::isfinite(change)) {
      break;
    }
    least = gap.norm();
    best = guess;
    guess.back() *= 1 + std::clamp(change, -0.125, 0.125);
  }
  return best;
}

void Shooting::settle_on(const Evaluation& orbit) {
  // By how far each variable moves; or by its size, if it stays.
  Vector<double> ranges(size_);
  for (Index i = 0; i < size_; ++i) {
    const double size = std::max(std::abs(orbit.lowest[i]), std::abs(orbit.highest[i]));
    const double range = orbit.highest[i] - orbit.lowest[i];
    ranges[i] = range > 1e-10 * size ? range : size;
  }
  ranges = variable_scales(ranges);
  const Unknowns& unknowns = orbit.unknowns;
  scales_.assign(ranges.begin(), ranges.end());
  scales_.push_back(convert<double>(period(unknowns)));

  conditions_->move_to(unknowns.back());
  const std::vector<Mpfr> slopes = conditions_->gradients(start_and_period(unknowns));
  scales_of_conditions_.assign(slopes.size() / scales_.size(), 0);
  for (std::size_t k = 0; k < slopes.size(); ++k) {
    double& length = scales_of_conditions_[k / scales_.size()];
    length = std::hypot(length, convert<double>(slopes[k]) * scales_[k % scales_.size()]);
  }
  std::ranges::replace(scales_of_conditions_, 0.0, 1.0);

  if (!conditions_->fixes_the_phase()) {
    Plane phase{Vector<double>::Zero(std::ssize(unknowns)), unknowns};
    for (Index i = 0;
         const Mpfr& rate : conditions_->field(conditions_->start(), state(unknowns, 0))) {
      phase.normal[i] = convert<double>(rate) / scales_[i];
      ++i;
    }
    phase.normal.normalize();
    phase_ = std::move(phase);
  }
}

double Shooting::extent_of(const Evaluation& orbit) const {
  double extent = 0;
  for (Index i = 0; i < size_; ++i) {
    extent = std::max(extent, (orbit.highest[i] - orbit.lowest[i]) / scales_[i]);
  }
  return extent;
}

Shooting::Plane Shooting::at_a_fixed_value(const Unknowns& unknowns) {
  return {Vector<double>::Unit(std::ssize(unknowns), std::ssize(unknowns) - 1), unknowns, true};
}

Shooting::Unknowns Shooting::moved(Unknowns unknowns, const Vector<double>& direction,
                                   const Mpfr& length) const {
  for (Index k = 0; k < direction.size(); ++k) {
    unknowns[k] += length * (direction[k] * scale_of(unknowns, k));
  }
  return unknowns;
}

Mpfr Shooting::height_above(const Plane& plane, const Unknowns& unknowns) const {
  Mpfr height = 0;
  for (Index k = 0; k < plane.normal.size(); ++k) {
    height += (unknowns[k] - plane.point[k]) * (plane.normal[k] / scale_of(unknowns, k));
  }
  return height;
}

SquareMatrix Shooting::jacobian_of(const FlowEnd& end) const {
  SquareMatrix rows(size_);
  for (Index i = 0; i < size_; ++i) {
    for (Index j = 0; j < std::ssize(end.vectors); ++j) {
      rows[i].push_back(end.vectors[j][i].as<Mpfr>() * scales_[j] / scales_[i]);
    }
  }
  return rows;
}

/// The start may lie on a kink, so the last factor goes on through the first segment.
std::vector<SquareMatrix> Shooting::factors_of_the_monodromy(const Unknowns& unknowns,
                                                             const PrecisionChoice& precision) {
  conditions_->move_to(unknowns.back());
  const Index segments = segments_of(unknowns);
  std::vector<SquareMatrix> factors;
  for (Index k = 1; k < segments; ++k) {
    const Unknowns z = state(unknowns, k);
    factors.push_back(
        jacobian_of(follow({precision,
                            {k + 1 < segments ? time_of(unknowns, k + 1)
                                              : Mpfr(time_of(unknowns, 1) + period(unknowns)),
                             time_of(unknowns, k)},
                            {z.begin(), z.end()},
                            unit_vectors(size_, size_)})));
  }
  return factors;
}

Shooting::Evaluation Shooting::evaluate(const Unknowns& unknowns, const Plane& plane,
                                        const PrecisionChoice& precision, bool with_factors) {
  Evaluation made{unknowns};
  const Index segments = segments_of(unknowns);
  const FlowOrders orders{precision, {0}, {}, unit_vectors(with_factors ? size_ : 0, size_)};
  for (Index k = 0; k < segments; ++k) {
    const FlowEnd end = follow(unknowns, k, orders);
    widen(made, end);
    made.factors.push_back(jacobian_of(end));
    for (Index i = 0; i < size_; ++i) {
      const Mpfr next = k + 1 < segments ? unknowns[(k + 1) * size_ + i]
                                         : Mpfr(unknowns[i] + 2 * pi<Mpfr>() * turns_[i]);
      made.residuals.push_back((end.z[i].as<Mpfr>() - next) / scales_[i]);
    }
  }
  for (std::size_t j = 0;
       const Mpfr& residual : conditions_->residuals(start_and_period(unknowns))) {
    made.residuals.push_back(residual / scales_of_conditions_[j++]);
  }
  made.residuals.push_back(phase_ ? height_above(*phase_, unknowns) : Mpfr(0));
  made.residuals.push_back(height_above(plane, unknowns));
  std::ranges::for_each(made.residuals, [&made](const Mpfr& x) { made.residual += x * x; });
  made.residual = sqrt(made.residual);
  return made;
}

void Shooting::fill_rows_of_segment(Evaluation& evaluation, Index k) {
  const Unknowns& unknowns = evaluation.unknowns;
  const Index segments = segments_of(unknowns);
  const Index next = (k + 1) % segments;
  Unknowns end = state(unknowns, next);
  for (Index i = 0; i < size_; ++i) {
    end[i] += evaluation.residuals[k * size_ + i] * scales_[i];
  }
  const std::vector<Mpfr> before = conditions_->field(time_of(unknowns, k), state(unknowns, k));
  const std::vector<Mpfr> after = conditions_->field(time_of(unknowns, k + 1), end);
  for (Index i = 0; i < size_; ++i) {
    const Index row = k * size_ + i;
    // A longer period moves the end of the segment, and its start.
    double by_period = convert<double>(after[i]) / scales_[i] * fraction_at(k + 1, segments);
    for (Index j = 0; j < size_; ++j) {
      const auto entry = convert<double>(evaluation.factors[k][i][j]);
      evaluation.jacobian(row, k * size_ + j) = entry;
      by_period -= entry * convert<double>(before[j]) / scales_[j] * fraction_at(k, segments);
    }
    evaluation.jacobian(row, next * size_ + i) -= 1;
    evaluation.jacobian(row, segments * size_) = by_period * scales_.back();
  }
}

Shooting::Evaluation Shooting::linearise(const Unknowns& unknowns, const Plane& plane) {
  Evaluation made = evaluate(unknowns, plane, in_double, true);
  const Index segments = segments_of(unknowns);
  const Index rows = std::ssize(made.residuals);
  const Index columns = std::ssize(unknowns);
  made.jacobian = Matrix<double>::Zero(rows, columns);
  for (Index k = 0; k < segments; ++k) {
    fill_rows_of_segment(made, k);
  }
  for (Index k = 0; const Mpfr& slope : conditions_->gradients(start_and_period(unknowns))) {
    const auto [j, i] = std::div(k++, size_ + 1);
    made.jacobian(segments * size_ + j, i < size_ ? i : columns - 2) =
        convert<double>(slope) * scales_[i] / scales_of_conditions_[j];
  }
  if (!plane.fixes_the_value) {
    // An error in this column only slows the convergence.
    constexpr double nudge = 1e-7;
    Unknowns beside = unknowns;
    beside.back() += nudge * scale_of_value_;
    for (Index i = 0; const Mpfr& residual : evaluate(beside, plane, in_double, false).residuals) {
      made.jacobian(i, columns - 1) = convert<double>(Mpfr(residual - made.residuals[i])) / nudge;
      ++i;
    }
  }
  for (Index k = 0; k < columns; ++k) {
    made.jacobian(rows - 2, k) = phase_ ? phase_->normal[k] : 0;
    made.jacobian(rows - 1, k) = plane.normal[k];
  }
  return made;
}

}  // namespace semiex::detail
