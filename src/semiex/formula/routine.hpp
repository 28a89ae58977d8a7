#pragma once

// Programs and their native code, made when they are first wanted and then shared: by the copies of
// a system, by its precisions, and by threads.

#include <array>
#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "semiex/formula/derivative.hpp"
#include "semiex/formula/native_code.hpp"
#include "semiex/formula/program.hpp"
#include "semiex/numeric/scalar.hpp"

namespace semiex::detail {

class Routine : public Program {
 public:
  using Program::Program;

  [[nodiscard]] const NativeCode& native(const NativeFormat& format) const;

  /// Whether it has a function that soon leaves the range of a hardware float.
  [[nodiscard]] bool grows_steeply() const;

 private:
  mutable std::mutex mutex_;
  mutable std::array<std::unique_ptr<const NativeCode>, 4> native_;
};

/// An argument that the Lookout follows.
enum class Watch : std::uint8_t {
  unit_scale,  // The function changes when its argument does by 1, as exp and tanh do.
  singular,    // It has a pole at zero.
  switching,   // It takes another branch beyond zero.
  whole,       // It jumps at each whole number.
  base,        // Of a power, whose exponent is the next value.
  exponent,
};

class HamiltonianRoutines {
 public:
  enum class Part : std::uint8_t {
    field,  // These three are in the order of Half.
    velocities,
    forces,
    energy,
    time_derivative,
    tangent,  // Of (z, v): the Jacobian of f at z, times v.
    watched,
    switches,  // Values that change sign where f has a kink or a jump.
  };

  HamiltonianRoutines(Graph graph, HamiltonianNodes nodes);

  [[nodiscard]] std::shared_ptr<const Routine> routine(Part part);

  const bool depends_on_time;
  const bool is_separable;
  /// What the values of Part::watched are.
  [[nodiscard]] const std::vector<Watch>& watches() const { return watches_; }
  [[nodiscard]] Index switch_count() const { return std::ssize(switches_); }

 private:
  std::shared_ptr<const Routine> make(Part part);

  std::mutex mutex_;
  Graph graph_;
  HamiltonianNodes nodes_;
  std::vector<NodeId> switches_;
  std::vector<Watch> watches_;
  std::vector<NodeId> watched_;
  std::array<std::shared_ptr<const Routine>, 8> routines_;
};

}  // namespace semiex::detail
