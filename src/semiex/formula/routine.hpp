#pragma once

// Programs and their native code, made when they are first wanted and then shared: by the copies of
// a system, by its precisions, and by threads.

#include <array>
#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "semiex/formula/compiler.hpp"
#include "semiex/formula/equations.hpp"
#include "semiex/formula/interpreter.hpp"
#include "semiex/formula/program.hpp"
#include "semiex/formula/series_program.hpp"
#include "semiex/formula/watches.hpp"
#include "semiex/numeric/memo.hpp"
#include "semiex/numeric/scalar.hpp"
#include "semiex/system/evaluator.hpp"

namespace semiex::detail {

struct Routine : Program {
  using Program::Program;

  /// That which evaluates it, in double or double-double, at a point or in lanes. Its arrays are t,
  /// z and the values.
  [[nodiscard]] Kernel native(const TraceFormat& format) const;
  void write(Trace& trace) const;

  /// As constants_of(). A run and its checks ask for the same ones a dozen times.
  template <Real T>
  [[nodiscard]] std::vector<T> constants(const RuntimeParameters& parameters) const {
    const auto compute = [&] { return constants_of<T>(*this, parameters); };
    if constexpr (std::same_as<T, double> || std::same_as<T, DoubleDouble>) {
      std::string key;
      for (const Decimal& value : parameters) {
        (key += value.text()) += ' ';
      }
      return std::get<KeptConstants<T>>(kept_).get(std::move(key), compute);
    } else {
      return compute();
    }
  }

  /// Of whatever is traced from it.
  mutable CodeCache codes;

 private:
  template <Real T>
  using KeptConstants = Memo<std::string, std::vector<T>>;
  static constexpr std::size_t most_kept = 16;  // A pack of members on each of two threads.

  mutable std::tuple<KeptConstants<double>, KeptConstants<DoubleDouble>> kept_{most_kept,
                                                                               most_kept};
};

/// The field, for the series of an orbit.
struct SeriesRoutine : SeriesProgram {
  using SeriesProgram::SeriesProgram;

  mutable CodeCache codes;
};

class HamiltonianRoutines {
 public:
  enum class Part : std::uint8_t {
    field,  // These three are in the order of Half.
    velocities,
    forces,
    energy,
    time_derivative,
    gradient,
    tangent,  // Of (z, v): the Jacobian of f at z, times v.
    watched,
    switches,  // Values that change sign where f has a kink or a jump.
  };

  HamiltonianRoutines(Graph graph, HamiltonianNodes nodes);

  [[nodiscard]] std::shared_ptr<const Routine> routine(Part part);

  /// As Evaluator has them.
  Kernel fuse(const std::string& name, const TraceFormat& format, const FusedWriter& write);
  std::shared_ptr<HamiltonianRoutines> with_tangents(Index count);
  std::shared_ptr<const SeriesRoutine> series(int order);
  /// Whether the compiler has already been paid for.
  [[nodiscard]] bool is_compiled() { return !routine(Part::field)->codes.is_empty(); }

  const bool depends_on_time;
  const Staggering staggering;
  const Structure structure;
  const bool is_a_symplectic_gradient;
  /// What the values of Part::watched are.
  [[nodiscard]] const std::vector<Watches::Kind>& watches() const { return watches_.kinds; }
  [[nodiscard]] const std::vector<Index>& watched_variables() const { return watched_variables_; }
  /// Whether f is linear in the state.
  [[nodiscard]] bool is_linear();
  [[nodiscard]] Index switch_count() const { return std::ssize(switches_); }
  [[nodiscard]] bool switch_uses_the_state(std::size_t k) const { return uses_the_state_[k]; }

 private:
  std::shared_ptr<const Routine> make(Part part);

  std::mutex mutex_;
  /// Once made, it gets no more nodes. Their order would reach the last bits of later programs.
  Graph graph_;
  HamiltonianNodes nodes_;
  std::vector<NodeId> switches_;
  Watches watches_;
  std::vector<Index> watched_variables_;
  std::vector<bool> uses_the_state_;  // Of each switch.
  std::array<std::shared_ptr<const Routine>, 9> routines_;
  std::map<Index, std::shared_ptr<HamiltonianRoutines>> with_tangents_;
  std::map<int, std::shared_ptr<const SeriesRoutine>> series_;
};

}  // namespace semiex::detail
