#pragma once

// Lifts coefficients that are printed to 15 or 26 digits to any precision.
//
// A composition has order p when the product of its exponentials equals exp(A + B) through degree
// p in the non-commuting letters A and B: every word of length n ≤ p has the coefficient 1/n!.
// Least-norm Newton steps go to the solution of these equations that is next to the printed values.

#include <array>
#include <numeric>
#include <optional>
#include <stdexcept>
#include <vector>

#include "semiex/method/printed_coefficients.hpp"
#include "semiex/numeric/dual.hpp"
#include "semiex/numeric/interruption.hpp"
#include "semiex/numeric/scalar.hpp"

namespace semiex::detail {

/// Bit i of `letters` is 0 if letter i is A, and 1 if it is B.
struct Word {
  unsigned letters;
  int length;

  [[nodiscard]] unsigned at(int i) const { return (letters >> static_cast<unsigned>(i)) & 1U; }
};

/// All the weights α of a palindrome, from its first half as printed.
template <Scalar T>
std::vector<T> unfold(const std::vector<T>& first_half, bool of_strang_steps) {
  std::vector<T> alphas;
  for (const T& weight : first_half) {
    alphas.insert(alphas.end(), of_strang_steps ? 2 : 1, of_strang_steps ? weight / 2 : weight);
  }
  if (of_strang_steps) {
    alphas.pop_back();  // The mirror image supplies the second half of the centre.
  }
  const std::vector<T> mirrored(alphas.rbegin(), alphas.rend());
  alphas.insert(alphas.end(), mirrored.begin(), mirrored.end());
  return alphas;
}

/// n! times the word's coefficient in e^{α₁A} e^{(α₁+α₂)B} e^{(α₂+α₃)A} …, minus 1.
template <Scalar T>
T order_defect(const Word& word, const std::vector<T>& alphas) {
  std::vector<T> prefix(word.length + 1, T(0));  // The coefficient of each prefix of the word.
  prefix[0] = T(1);
  for (std::size_t k = 0; k <= alphas.size(); ++k) {
    const T weight = (k > 0 ? alphas[k - 1] : T(0)) + (k < alphas.size() ? alphas[k] : T(0));
    for (int end = word.length; end > 0; --end) {
      T term(1);
      for (int run = 1; run <= end && word.at(end - run) == k % 2; ++run) {
        term = term * weight / run;
        prefix[end] += prefix[end - run] * term;
      }
    }
  }
  int factorial = 1;
  for (int n = 2; n <= word.length; ++n) {
    factorial *= n;
  }
  return prefix.back() * factorial - 1;
}

/// Collects the equations gradient·step = defect, and keeps their solution of least norm.
template <Real T>
class LeastNormStep {
 public:
  explicit LeastNormStep(std::size_t unknowns) : step_(Vector<T>::Zero(unknowns)) {}

  /// Linearises the word's condition at x. False, and no change, if it depends on earlier ones.
  bool add(const Word& word, const std::vector<T>& x, bool of_strang_steps) {
    Vector<T> gradient(step_.size());
    T defect(0);
    for (std::size_t i = 0; i < x.size(); ++i) {
      interruption_point_if_slow<T>();
      std::vector<Dual<T>> point(x.begin(), x.end());
      point[i].slope = 1;
      const Dual<T> result = order_defect(word, unfold(point, of_strang_steps));
      gradient[i] = result.slope;
      defect = result.value;
    }
    Vector<T> direction = gradient;
    for (const Vector<T>& earlier : directions_) {
      direction -= earlier.dot(direction) * earlier;
    }
    // Dependent rows leave about the error of the printed values; independent ones over 1e-3.
    if (direction.norm() * 1'000'000 < gradient.norm()) {
      return false;
    }
    direction /= direction.norm();
    step_ += (defect - gradient.dot(step_)) / gradient.dot(direction) * direction;
    directions_.push_back(direction);
    return true;
  }

  [[nodiscard]] const Vector<T>& step() const { return step_; }

 private:
  std::vector<Vector<T>> directions_;
  Vector<T> step_;
};

template <Real T>
std::vector<T> printed_values(const PrintedComposition& printed) {
  std::vector<T> values;
  values.reserve(printed.first_half.size());
  for (const Decimal& value : printed.first_half) {
    values.push_back(value.as<T>());
  }
  return values;
}

/// Words whose conditions imply all the others. A palindrome meets those of even length by itself.
template <Real Rough = double>
std::vector<Word> independent_words(const PrintedComposition& printed) {
  const std::vector<Rough> x = printed_values<Rough>(printed);
  LeastNormStep<Rough> equations(x.size());
  std::vector<Word> words;
  for (int length = 1; length < printed.order; length += 2) {
    for (unsigned letters = 0; letters < 1U << static_cast<unsigned>(length); ++letters) {
      if (equations.add({letters, length}, x, printed.of_strang_steps)) {
        words.push_back({letters, length});
      }
    }
  }
  return words;
}

/// The weights α of a printed composition, with its order conditions met to the precision of T.
template <Real T>
std::vector<T> refine(const PrintedComposition& printed) {
  const std::vector<Word> words = independent_words(printed);
  std::vector<T> x = printed_values<T>(printed);
  constexpr int most_steps = 30;  // Each doubles the digits.
  for (int steps = 0; steps < most_steps; ++steps) {
    LeastNormStep<T> equations(x.size());
    for (const Word& word : words) {
      equations.add(word, x, printed.of_strang_steps);
    }
    for (std::size_t i = 0; i < x.size(); ++i) {
      x[i] -= equations.step()[i];
    }
    if (equations.step().squaredNorm() < epsilon<T>()) {
      return unfold(x, printed.of_strang_steps);
    }
  }
  throw std::logic_error("the order conditions have no solution near the printed coefficients");
}

}  // namespace semiex::detail
