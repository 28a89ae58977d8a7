#include "semiex/identity/residue_model.hpp"

#include <algorithm>
#include <utility>

#include "semiex/numeric/input_error.hpp"
#include "semiex/numeric/interruption.hpp"

namespace semiex::detail {
namespace {

/// FLINT eliminates faster up to 59 bits. Those between the two primes are for the roots of unity.
constexpr std::uint64_t least_prime = std::uint64_t{1} << 58U;
constexpr std::uint64_t least_exponent_prime = std::uint64_t{1} << 36U;

/// Numbers and arithmetic, which are the same for values and for exponents.
std::optional<Residue> in_field(const PrimeField& field, const ExactStep& step,
                                const std::vector<Residue>& operands) {
  if (step.is_rational) {
    return field.of(step.rational_part);
  }
  if (step.literal) {
    return field.multiply(field.reduce(step.literal->digits),
                          field.signed_power(10, step.literal->exponent).value_or(0));
  }
  const Residue a = operands[step.a];
  const Residue b = operands[step.b];
  switch (step.op) {
    case Op::add:
      return field.add(a, b);
    case Op::subtract:
      return field.subtract(a, b);
    case Op::multiply:
      return field.multiply(a, b);
    case Op::divide:
      return field.divide(a, b);
    case Op::negate:
      return field.negate(a);
    default:
      return b;  // Of where_positive: an identity need hold only where H is defined.
  }
}

bool is_arithmetic(const ExactStep& step) {
  return step.is_rational || step.literal ||
         (!is_leaf(step.op) && traits_of(step.op).identities == Identities::rational);
}

}  // namespace

ResidueModel::ResidueModel(const ExactPlan& plan, Index variables, std::uint64_t choice,
                           std::uint64_t variant)
    : plan_(&plan),
      state_(scrambled(plan.seed + choice)),
      variant_(variant),
      z_(variables),
      values_(plan.steps.size()),
      exponents_(plan.steps.size()) {
  // √(11 x²) exists for only half of the primes.
  constexpr int most_primes = 256;
  for (int tries = 0; tries < most_primes; ++tries) {
    choose_primes();
    choose_generators();
    if (evaluate(true) && find_point()) {
      return;
    }
  }
  throw InputError("a formula, or its derivative, divides by zero everywhere or has an oo in it");
}

ResiduePoint ResidueModel::next() {
  while (true) {
    if (std::optional<ResiduePoint> point = find_point()) {
      return *std::move(point);
    }
  }
}

Residue ResidueModel::hash(Op op, Residue a, Residue b) const {
  return scrambled(scrambled(scrambled(salt_ + static_cast<std::uint64_t>(op)) + a) + b) %
         field_.prime();
}

Residue ResidueModel::logarithm(Residue u) const { return u == 1 ? 0 : hash(Op::log, u); }

/// For a variable or a function, which in an exponent is a new unknown.
Residue ResidueModel::as_exponent(Residue value) const {
  const auto scattered = [this](Residue x) { return hash(Op::exp, x) % exponent_field_.prime(); };
  return exponent_field_.subtract(scattered(value), scattered(field_.negate(value)));
}

Residue ResidueModel::root_of(const Integer& n) const {
  const auto rooted = std::ranges::find(plan_->rooted_primes, n);
  if (rooted == plan_->rooted_primes.end()) {
    return hash(Op::sqrt, field_.reduce(n));
  }
  const std::uint64_t prime = *rooted;
  const std::uint64_t turn = plan_->turn;
  if (turn % (prime == 2 ? 8 : prime) != 0) {
    const Residue root = field_.square_root(prime).value_or(0);
    return variant_ == 0 ? root : field_.negate(root);
  }
  // The roots of unity fix its sign: √2 = 2 cos π/4, and Σ exp(2πik²/n) is √n or i√n (Gauss).
  if (prime == 2) {
    return field_.add(field_.power(unity_, turn / 8), field_.power(unity_, 7 * turn / 8));
  }
  Residue sum = 0;
  for (std::uint64_t k = 0; k < prime; ++k) {
    sum = field_.add(sum, field_.power(unity_, turn / prime * (k * k % prime)));
  }
  return prime % 4 == 1 ? sum : field_.multiply(sum, field_.negate(i_));
}

void ResidueModel::choose_primes() {
  while (true) {
    std::uint64_t q = least_exponent_prime + random() % least_exponent_prime;
    while (!is_prime(q)) {
      ++q;
    }
    const std::uint64_t stride = q * plan_->turn;
    for (std::uint64_t p = (least_prime / stride + 1) * stride + 1; p < 2 * least_prime;
         p += stride) {
      const auto has_root = [p](std::uint64_t n) {
        return PrimeField(p).power(n, (p - 1) / 2) == 1;
      };
      if (std::ranges::all_of(plan_->rooted_primes, has_root) && is_prime(p)) {
        field_ = PrimeField(p);
        exponent_field_ = PrimeField(q);
        return;
      }
    }
  }
}

void ResidueModel::choose_generators() {
  salt_ = random() + variant_;
  e_ = field_.power(element_of_order(exponent_field_.prime()), 1 + variant_);
  radian_ = field_.power(element_of_order(exponent_field_.prime()), 1 + variant_);
  unity_ = element_of_order(plan_->turn);
  i_ = field_.power(unity_, plan_->turn / 4);
}

/// The order is a prime, or at most the turn.
Residue ResidueModel::element_of_order(std::uint64_t order) {
  while (true) {
    const Residue x =
        field_.power(1 + random() % (field_.prime() - 1), (field_.prime() - 1) / order);
    bool is_primitive = x != 1;
    for (std::uint64_t n = 2; n < std::min(order, plan_->turn); ++n) {
      is_primitive = is_primitive && (order % n != 0 || field_.power(x, n) != 1);
    }
    if (is_primitive) {
      return x;
    }
  }
}

std::optional<ResiduePoint> ResidueModel::find_point() {
  for (int tries = 0; tries < plan_->confirmations(); ++tries) {
    std::ranges::generate(z_, [this] { return random() % field_.prime(); });
    t_ = random() % field_.prime();
    if (evaluate(false)) {
      ResiduePoint point{z_, {}};
      for (const std::size_t k : plan_->outputs) {
        point.values.push_back(values_[k]);
      }
      return point;
    }
  }
  return std::nullopt;
}

bool ResidueModel::evaluate(bool constants) {
  interruption_point();
  for (std::size_t k = 0; k < values_.size(); ++k) {
    const ExactStep& step = plan_->steps[k];
    if (step.is_constant != constants) {
      continue;
    }
    const std::optional<Residue> value = value_of(step);
    if (!value) {
      return false;
    }
    values_[k] = *value;
    if (step.is_in_exponent) {
      const std::optional<Residue> exponent = exponent_of(step, *value);
      if (!exponent) {
        return false;
      }
      exponents_[k] = *exponent;
    }
  }
  return true;
}

std::optional<Residue> ResidueModel::exponent_of(const ExactStep& step, Residue value) const {
  return is_arithmetic(step) ? in_field(exponent_field_, step, exponents_) : as_exponent(value);
}

std::optional<Residue> ResidueModel::value_of(const ExactStep& step) const {
  if (is_arithmetic(step)) {
    return in_field(field_, step, values_);
  }
  if (is_leaf(step.op)) {
    if (step.op == Op::pi) {
      return hash(Op::pi, 0);
    }
    return step.op == Op::variable ? z_[step.a] : t_;
  }
  const Residue a = values_[step.a];
  const auto odd = [&](Op op) { return field_.subtract(hash(op, a), hash(op, field_.negate(a))); };
  switch (traits_of(step.op).identities) {
    case Identities::exponential:
      return exponential(step);
    case Identities::circular:
      return circular(step);
    case Identities::power:
      return power(step);
    case Identities::logarithm:
      return logarithm(a);
    case Identities::odd:
      return odd(step.op);
    case Identities::magnitude:
      // The sign is any value, and not ±1: a product of many steps would else be zero nearly
      // always.
      return field_.multiply(a, odd(Op::sign));
    default:
      return hash(step.op, a, values_[step.b]);
  }
}

std::optional<Residue> ResidueModel::exponential(const ExactStep& step) const {
  const Residue x = field_.power(e_, exponents_[step.a]);
  if (step.op == Op::exp) {
    return x;
  }
  const Residue square = field_.multiply(x, x);
  const Residue sum = field_.add(square, 1);
  return field_.divide(step.op == Op::cosh ? sum : field_.subtract(square, 1),
                       step.op == Op::tanh ? sum : field_.add(x, x));
}

std::optional<Residue> ResidueModel::circular(const ExactStep& step) const {
  const Rational& multiple = plan_->steps[step.a].pi_part;
  Residue angle = exponents_[step.a];
  Residue x = 1;
  if (multiple != 0 && plan_->turn % (2 * denominator(multiple)) == 0) {
    const Residue of_pi = exponent_field_.multiply(exponent_field_.of(multiple).value_or(0),
                                                   as_exponent(hash(Op::pi, 0)));
    angle = exponent_field_.subtract(angle, of_pi);
    x = field_.signed_power(unity_, numerator(Rational(multiple * plan_->turn / 2))).value_or(0);
  }
  x = field_.multiply(x, field_.power(radian_, angle));
  const Residue square = field_.multiply(x, x);
  const Residue sum = field_.add(square, 1);
  return field_.divide(step.op == Op::cos ? sum : field_.multiply(i_, field_.subtract(1, square)),
                       step.op == Op::tan ? sum : field_.add(x, x));
}

/// u^a = uⁿ u^(a − n), with n such that u^a and the u^(a−1) of its derivative share the second
/// factor.
std::optional<Residue> ResidueModel::power(const ExactStep& step) const {
  const Integer whole = whole_part(plan_->steps[step.b].rational_part);
  const std::optional<Residue> first = field_.signed_power(values_[step.a], whole);
  const std::optional<Residue> second = fractional_power(step, whole);
  return first && second ? std::optional(field_.multiply(*first, *second)) : std::nullopt;
}

std::optional<Residue> ResidueModel::fractional_power(const ExactStep& step,
                                                      const Integer& whole) const {
  const Residue u = values_[step.a];
  if (step.surd) {
    Residue root = field_.of(step.surd->outside).value_or(0);
    for (const Integer& factor : step.surd->inside) {
      root = field_.multiply(root, root_of(factor));
    }
    return root;
  }
  if (step.is_true_root) {
    const std::optional<Residue> root = field_.square_root(u);
    return root && hash(Op::sqrt, u, t_) % 2 == 0 ? field_.negate(*root) : root;
  }
  const Residue rest = exponent_field_.subtract(exponents_[step.b], exponent_field_.reduce(whole));
  if (u == 0 && rest != 0 && plan_->steps[step.b].is_rational) {
    return 0;
  }
  return field_.power(e_, exponent_field_.multiply(rest, as_exponent(logarithm(u))));
}

}  // namespace semiex::detail
