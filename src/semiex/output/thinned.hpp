#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "semiex/numeric/archive.hpp"
#include "semiex/output/figure.hpp"

namespace semiex::detail {

/// Points for a plot, in bounded memory: when there are too many, each stands for twice as many.
class Thinned {
 public:
  enum class Keep : std::uint8_t { first, highest };

  explicit Thinned(std::size_t most, Keep keep = Keep::first) : most_(most), keep_(keep) {}

  void add(const Point& point) {
    if (seen_ == spacing_ * most_) {
      spacing_ *= 2;
      for (std::size_t k = 0; 2 * k + 1 < points_.size(); ++k) {
        points_[k] = better(points_[2 * k], points_[2 * k + 1]);
      }
      points_.resize(points_.size() / 2);
    }
    if (seen_++ % spacing_ == 0) {
      points_.push_back(point);
    } else {
      points_.back() = better(points_.back(), point);
    }
  }

  [[nodiscard]] const std::vector<Point>& points() const { return points_; }

  void persist(Archive& archive) { archive(points_, spacing_, seen_); }

 private:
  [[nodiscard]] Point better(const Point& a, const Point& b) const {
    return keep_ == Keep::highest && b.second > a.second ? b : a;
  }

  std::size_t most_;  // Even.
  Keep keep_;
  std::vector<Point> points_;
  std::uint64_t spacing_ = 1;
  std::uint64_t seen_ = 0;
};

}  // namespace semiex::detail
