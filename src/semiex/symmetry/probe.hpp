#pragma once

// The points of the numerical test, and its precision. They are chosen so that every term of the
// formulas shows at some point: terms must cancel, and not merely be small.

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "semiex/symmetry/landmark.hpp"
#include "semiex/symmetry/written_out.hpp"

namespace semiex::detail {

/// Enough for terms that differ by a factor of 10⁶⁰.
inline constexpr int least_probing_digits = 170;

struct Start {
  /// At the least digits. Throws InputError if a value is not finite.
  Start(const ProblemSource& source, const Decimal& t);

  Location place;
  Location scales;
};

class Probe {
 public:
  struct Sample {
    Location place;
    std::vector<Mpfr> results;
    int digits;
  };

  /// It evaluates `results`, which are derived from the user's `formulas`. The problem and the
  /// start must outlive it.
  Probe(WrittenOut& problem, const Start& start, std::vector<NodeId> formulas,
        const std::vector<NodeId>& results);

  [[nodiscard]] const Start& start() const { return *start_; }
  [[nodiscard]] const RealFormulas& evaluator() const { return evaluator_; }
  [[nodiscard]] int digits() const { return digits_; }

  /// A site is a region that gives any number of samples. At first all are around the start.
  [[nodiscard]] std::size_t sites() const { return sites_.size(); }
  /// Nothing if the formulas are not defined there.
  const std::optional<Sample>& sample(std::size_t site, std::uint32_t number);
  bool is_defined_anywhere();

  /// Adds sites at the landmarks, and the digits that the faintest term needs. Returns whether
  /// every term is then seen. Calls after the first cost nothing.
  bool explore();

 private:
  struct Visit {
    std::size_t landmark;
    double overshoot;
  };
  struct Site {
    int binary_radius;
    std::vector<Visit> route{};
  };

  [[nodiscard]] std::optional<Sample> sample_at(Location place) const;
  [[nodiscard]] std::optional<Sample> draw(std::size_t site, std::uint32_t number) const;
  void add_routes();
  double widest_spread();

  WrittenOut* problem_;
  const Start* start_;
  std::vector<NodeId> formulas_;
  RealFormulas evaluator_;
  std::vector<Landmark> landmarks_;
  std::vector<Site> sites_;
  std::map<std::pair<std::size_t, std::uint32_t>, std::optional<Sample>> samples_;
  int digits_ = least_probing_digits;
  std::optional<bool> sees_every_term_;
};

}  // namespace semiex::detail
