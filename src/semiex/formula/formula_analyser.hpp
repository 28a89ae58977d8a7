#pragma once

#include <algorithm>
#include <array>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "semiex/formula/feature_detector.hpp"
#include "semiex/formula/formula_function.hpp"

namespace semiex::detail {

/// Makes each of its programs when that is first wanted.
template <Real T>
class FormulaAnalyser final : public FormulaAnalysis<T> {
  using Part = HamiltonianRoutines::Part;

 public:
  FormulaAnalyser(std::shared_ptr<HamiltonianRoutines> routines, RuntimeParameters parameters)
      : FormulaAnalysis<T>({std::ssize(routines->routine(Part::field)->outputs),
                            std::ssize(routines->routine(Part::field)->body),
                            routines->switch_count(), !routines->watches().empty()}),
        routines_(std::move(routines)),
        parameters_(std::move(parameters)) {}

  bool is_linear() override { return routines_->is_linear(); }

  std::span<const Index> watched_variables() override { return routines_->watched_variables(); }
  Resolution resolve(const Affine<Lanes>& t, std::span<const Affine<Lanes>> z) override {
    return detector().resolve(t, z);
  }
  void take_lane(Index k, std::span<const Decimal> parameters) override {
    detector().lanes_are_orbits = true;
    if (routines_->routine(Part::watched)->uses_parameters()) {
      detector().set_lane_constants(k, watched_constants({parameters.begin(), parameters.end()}));
    }
  }
  void compile_detector() {
    detector().compile([this](const std::function<void(Trace&)>& write) {
      return routines_->routine(Part::watched)->codes.kernel("screen", {Lanes::width}, write);
    });
  }

  bool enclose_switches(const Affine<T>& t, std::span<const Affine<T>> z,
                        std::span<Affine<T>> values) override {
    return made(enclosed_switches_, Part::switches)(t, z, values);
  }

  void switches(const T& t, std::span<const T> z, std::span<T> values) override {
    if (!switches_) {
      switches_.emplace(routines_->routine(Part::switches), Execution::interpreted, parameters_);
    }
    (*switches_)(t, z, values);
  }

  /// Were H continuous, its ranges from either end, on that end's branch, would meet.
  bool energy_jumps(const Affine<T>& t, std::span<const Affine<T>> z) override {
    std::array<Affine<T>, 2> energies;
    std::array<std::vector<Affine<T>>, 2> sides;
    for (const int end : {0, 1}) {
      const auto about_the_end = [end](const Affine<T>& x) {
        return Affine<T>{x.centre + (2 * end - 1) * x.slope, T(0), 4 * x.radius()};
      };
      point_.resize(z.size());
      std::ranges::transform(z, point_.begin(), about_the_end);
      sides.at(end).resize(routines_->switch_count());
      enclose_switches(about_the_end(t), point_, sides.at(end));
      made(enclosed_energy_, Part::energy)(about_the_end(t), point_, {&energies.at(end), 1});
    }
    for (std::size_t k = 0; k < sides[0].size(); ++k) {
      if (routines_->switch_uses_the_state(k) && sides[0][k].centre * sides[1][k].centre < 0) {
        return (energies[1] - energies[0]).mignitude() > 0;
      }
    }
    return false;
  }

  void bound_round_off(const T& t, std::span<const T> z, std::span<T> bounds) override {
    const auto rounded = [eps = epsilon<T>()](const T& x) {
      return Affine<T>{x, T(0), eps * abs(x)};
    };
    point_.resize(z.size());
    std::ranges::transform(z, point_.begin(), rounded);
    EnclosedProgram<T>& field = made(enclosed_field_, Part::field);
    field.run(rounded(t), point_);
    for (std::size_t i = 0; i < bounds.size(); ++i) {
      bounds[i] = field.output(i).error;
    }
  }

 private:
  /// A constant beyond double becomes zero or infinite, and blinds only the watches it is in.
  [[nodiscard]] std::vector<double> watched_constants(const RuntimeParameters& parameters) const {
    std::vector<double> constants;
    for (const ExtendedRange& constant :
         constants_of<ExtendedRange>(*routines_->routine(Part::watched), parameters)) {
      constants.push_back(convert<double>(constant));
    }
    return constants;
  }

  FeatureDetector& detector() {
    if (!detector_) {
      detector_.emplace(routines_->watches(), routines_->routine(Part::watched),
                        watched_constants(parameters_));
    }
    return *detector_;
  }

  EnclosedProgram<T>& made(std::optional<EnclosedProgram<T>>& kept, Part part) {
    if (!kept) {
      const auto program = routines_->routine(part);
      kept.emplace(program, program->template constants<T>(parameters_));
    }
    return *kept;
  }

  std::shared_ptr<HamiltonianRoutines> routines_;
  RuntimeParameters parameters_;
  std::optional<FeatureDetector> detector_;
  std::optional<FormulaFunction<T>> switches_;
  std::optional<EnclosedProgram<T>> enclosed_switches_;
  std::optional<EnclosedProgram<T>> enclosed_field_;
  std::optional<EnclosedProgram<T>> enclosed_energy_;
  std::vector<Affine<T>> point_;
};

}  // namespace semiex::detail
