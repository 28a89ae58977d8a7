// Runs the integrators' own flows in rationals, and prints each result as a theorem about the step
// of Definitions.v. Coq accepts it only if it computes the same fractions.

#include <iostream>
#include <span>
#include <string>
#include <vector>

#include "semiex/method/copies.hpp"
#include "semiex/numeric/rational.hpp"
#include "semiex/system/nls.hpp"

namespace semiex::detail {
namespace {

using Fractions = std::vector<Rational>;
using Point = ExtendedState<Rational>;

struct Model {
  std::string name;
  std::string polynomial;  ///< The same H in Hamiltonians.v.
  System<Rational> system;
};

struct Step {
  std::string name;
  std::string map;      ///< In the words of Definitions.v.
  std::string program;  ///< The lemma of Computation.v that computes it.
  Splitting<Rational> flows;
};

std::string coq(const Rational& x) {
  return "(" + numerator(x).str() + " # " + denominator(x).str() + ")";
}

std::string coq_list(const std::vector<std::string>& items) {
  std::string text;
  for (const std::string& item : items) {
    text += (text.empty() ? "" : "; ") + item;
  }
  return "[:: " + text + "]";
}

std::string coq(std::span<const Rational> values) {
  std::vector<std::string> items;
  for (const Rational& x : values) {
    items.push_back(coq(x));
  }
  return coq_list(items);
}

std::string coq(const Point& point) {
  return "(" + coq(view(point.eta)) + ", " + coq(view(point.xi)) + ")";
}

/// Small fractions of both signs, no two alike, so that an exchange of entries shows.
Vector<Rational> sample(const Model& model, int seed) {
  Vector<Rational> z(model.system.size());
  for (Index i = 0; i < z.size(); ++i) {
    z[i] = Rational((i % 2 == 0 ? 1 : -1) * (2 * i + seed), 4);
  }
  return z;
}

Step strang(const Model& model, const Rational& dt) {
  return {"strang", "Φ_hat (D " + model.polynomial + ") (rational " + coq(dt) + ")",
          "computes_strang _ _", make_splitting(Fractions(2, Rational(1, 2)), dt, false, false)};
}

Step composition(const Model& model, const Fractions& gammas, const Rational& dt, bool merge) {
  Fractions alphas;
  for (const Rational& gamma : gammas) {
    alphas.insert(alphas.end(), 2, gamma / 2);
  }
  return {merge ? "merged_composition" : "composition",
          "composition (D " + model.polynomial + ") (map rational " + coq(gammas) + ") (rational " +
              coq(dt) + ")",
          "computes_composition _ _ _", make_splitting(alphas, dt, false, merge)};
}

/// A(α) B(α + β) A(β) with α ≠ β, of which the schemes of Blanes and Moan are made.
Step uneven(const Model& model, const Rational& alpha, const Rational& beta, const Rational& dt) {
  const auto pair = [&](const Rational& a, const Rational& b) {
    return "(" + coq(a * dt) + ", " + coq(b * dt) + ")";
  };
  return {"splitting",
          "splitting (D " + model.polynomial + ") (lengths " +
              coq_list({pair(alpha, alpha + beta), pair(beta, 0)}) + ")",
          "computes_splitting _ _", make_splitting<Rational>({alpha, beta}, dt, false, true)};
}

Step tao(const Model& model, const Rational& cosine, const Rational& sine, const Rational& dt) {
  Splitting<Rational> flows = make_splitting(Fractions(2, Rational(1, 2)), dt, true, false);
  for (Substep<Rational>& substep : flows) {
    substep.cos_minus_one = cosine - 1;
    substep.sine = sine;
  }
  return {"tao",
          "Φ_Tao (D " + model.polynomial + ") (rational " + coq(cosine) + ") (rational " +
              coq(sine) + ") (rational " + coq(dt) + ")",
          "computes_tao _ _ _ _", flows};
}

/// One attempt at a step, with the shift Aᵀμ before and after the flows.
Point attempt(const Model& model, const Step& step, const Point& start, Vector<Rational> mu) {
  mu.tail(model.system.degrees_of_freedom()) *= Rational(-1);
  const PackedVector<Rational> nu(mu);
  PackedVector<Rational> residual = nu;
  Vector<Rational> z = start.original();
  Copies<Rational> copies(start);
  copies.begin(nu);
  copies.apply(step.flows, detail_evaluator(model.system), 0);
  copies.shift(nu, residual);
  copies.commit(Ending::carry_both, true, z);
  return copies.state();
}

void print_theorem(const std::string& name, const Model& model, const std::string& left,
                   const Point& right, const std::string& lemma) {
  std::cout << "\nTheorem " << model.name << '_' << name << " (R : realFieldType) :\n  " << left
            << "\n  = @point R " << model.system.degrees_of_freedom() << ' ' << coq(right)
            << ".\nProof. apply: (" << lemma << "); vm_compute.\n"
            << "reflexivity || fail \"the C++ flows differ from Coq's step in " << model.name << '_'
            << name << "\". Qed.\n";
}

void print_explicit(const Model& model, const Step& step) {
  const Point start{sample(model, 1), sample(model, 2)};
  print_theorem(step.name, model, step.map + " (point " + coq(start) + ")",
                attempt(model, step, start, Vector<Rational>::Zero(model.system.size())),
                "explicit_by_computation _ _ (" + step.program + ")");
}

void print_projected(const std::string& name, const Model& model, const Step& step,
                     const Vector<Rational>& z, const Vector<Rational>& mu) {
  print_theorem(name, model,
                "projected (" + step.map + ") (vector _ " + coq(view(mu)) + ") (vector _ " +
                    coq(view(z)) + ")",
                attempt(model, step, {z, z}, mu),
                "projected_by_computation _ _ _ (" + step.program + ")");
}

void print_all() {
  const auto cubic_energy = [](auto z) { return (z[0] + z[2]) * (z[1] * z[1] + z[3] * z[3]); };
  const auto generic_energy = [](auto z) {
    return z[0] * z[4] * z[2] + z[3] * z[3] * z[1] / 3 - z[5] * z[5] * z[3] + z[0] * z[3] - z[1];
  };
  const Model cubic{"cubic", "(cubic 1 1 0)", {cubic_energy, 2}};
  const Model generic{"generic", "generic", {generic_energy, 3}};
  const Model chain{"nls", "(nls 3)", {Nls{}, 3}};
  const Rational dt(1, 2);

  std::cout << "From Semiex Require Import Computation Hamiltonians.\n";
  for (const Model& model : {cubic, generic, chain}) {
    for (const Step& step : {strang(model, dt), uneven(model, Rational(1, 3), Rational(2, 3), dt),
                             tao(model, Rational(3, 5), Rational(4, 5), dt)}) {
      print_explicit(model, step);
    }
    print_projected("projected", model, strang(model, dt), sample(model, 1), sample(model, 3) / 2);
  }

  // Each flow multiplies the digits by the degree of f, so longer steps take the lowest degree.
  const Fractions gammas{Rational(3, 2), Rational(-1, 2)};
  print_explicit(generic, composition(generic, gammas, dt, false));
  print_explicit(generic, composition(generic, gammas, dt, true));
  print_projected("projected_composition", cubic, composition(cubic, gammas, dt, true),
                  sample(cubic, 1), sample(cubic, 3) / 2);

  // The step of A_step_exists, whose μ solves the projection.
  print_projected("solved", cubic, strang(cubic, dt), Vector<Rational>{{1, 1, 0, 0}},
                  Vector<Rational>{{-6, 7, -6, -12}} / Rational(193));
}

}  // namespace
}  // namespace semiex::detail

int main() {
  semiex::detail::print_all();
  return std::cout.flush() ? 0 : 1;
}
