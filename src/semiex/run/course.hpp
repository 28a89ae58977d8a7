#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "semiex/method/integrator.hpp"

namespace semiex::detail {

template <Real T>
struct Moment {
  Vector<T> z;
  T t{0};
  T elapsed{0};

  void persist(Archive& archive) { archive(z, t, elapsed); }
};

/// How a state within a step is had.
enum class Within : std::uint8_t { sketched, exact };

/// An orbit under way, however its steps are come by.
template <Real T>
class Course {
 public:
  Course() = default;
  Course(const Course&) = delete;
  Course(Course&&) = delete;
  Course& operator=(const Course&) = delete;
  Course& operator=(Course&&) = delete;
  virtual ~Course() = default;

  /// Does what step() would do first, for orbits that must all be ready before any takes a step.
  virtual void get_ready() {}
  /// Takes a step, and tells whether there is another.
  virtual bool step() = 0;
  [[nodiscard]] virtual bool is_finished() const = 0;
  /// From 0 to 1.
  [[nodiscard]] virtual double share_done() const = 0;

  [[nodiscard]] virtual const System<T>& system() const = 0;
  [[nodiscard]] virtual const Vector<T>& state() const = 0;
  [[nodiscard]] virtual Work work() const = 0;
  [[nodiscard]] virtual const T& start() const = 0;
  [[nodiscard]] virtual bool is_backward() const = 0;
  /// Nothing if only the number of steps is known, or if an event has stopped it.
  [[nodiscard]] virtual std::optional<T> end() const = 0;
  [[nodiscard]] virtual T time() const = 0;
  /// time() − start(), without the round-off of a late start.
  [[nodiscard]] virtual T elapsed() const = 0;

  /// log₁₀ of the error that the steps aim at; 0 if they aim at none.
  [[nodiscard]] virtual double log_accuracy() const { return 0; }
  /// About how far t will move in the next step; 0 if that adapts to the orbit.
  [[nodiscard]] virtual T stride() const { return T(0); }

  /// Call it before a step within which a state will be asked for.
  virtual void remember() = 0;
  /// By a shorter step of the same method from where the last one began. The orbit stays as it is.
  virtual Vector<T> state_after(const T& elapsed) = 0;
  /// The same, or a sketch of it, at a share of the last step.
  virtual void look_at(const T& share, Within how, Moment<T>& moment) = 0;

  /// Appends rough states within the last step, if the method has any.
  virtual void append_inner_states(std::vector<double>& /*states*/) const {}

  /// Goes on from the image of the state, under a map that leaves the switches as they are.
  virtual void transform(const LinearMap<T>& map) = 0;

  /// Between steps, of a course that was made in the same way.
  virtual void persist(Archive& archive) = 0;

  [[nodiscard]] virtual bool has_a_section() const { return false; }
  /// Those of the last step.
  [[nodiscard]] virtual std::span<const Moment<T>> crossings() const { return {}; }
};

/// Begins a course of some system from some state, with steps that are already decided.
template <Real T>
using CourseMaker = std::function<std::unique_ptr<Course<T>>(const System<T>&, const Vector<T>&)>;

/// Another course, with something added.
template <Real T>
class CourseAround : public Course<T> {
 public:
  [[nodiscard]] bool is_finished() const override { return inner().is_finished(); }
  [[nodiscard]] double share_done() const override { return inner().share_done(); }
  [[nodiscard]] const System<T>& system() const override { return inner().system(); }
  [[nodiscard]] Work work() const override { return inner().work(); }
  [[nodiscard]] const T& start() const override { return inner().start(); }
  [[nodiscard]] bool is_backward() const override { return inner().is_backward(); }
  [[nodiscard]] std::optional<T> end() const override { return inner().end(); }
  [[nodiscard]] T time() const override { return inner().time(); }
  [[nodiscard]] T elapsed() const override { return inner().elapsed(); }
  [[nodiscard]] double log_accuracy() const override { return inner().log_accuracy(); }
  void get_ready() override { inner().get_ready(); }
  void remember() override { inner().remember(); }
  Vector<T> state_after(const T& elapsed) override { return inner().state_after(elapsed); }
  void look_at(const T& share, Within how, Moment<T>& moment) override {
    inner().look_at(share, how, moment);
  }
  void transform(const LinearMap<T>& map) override { inner().transform(map); }

 protected:
  [[nodiscard]] virtual Course<T>& inner() const = 0;
};

}  // namespace semiex::detail
