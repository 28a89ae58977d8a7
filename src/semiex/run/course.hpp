#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "semiex/method/collocation.hpp"
#include "semiex/method/make_integrator.hpp"
#include "semiex/run/time_grid.hpp"

namespace semiex::detail {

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
  /// Nothing if only the number of steps is known.
  [[nodiscard]] virtual std::optional<T> end() const = 0;
  [[nodiscard]] virtual T time() const = 0;
  /// time() − start(), without the round-off of a late start.
  [[nodiscard]] virtual T elapsed() const = 0;

  /// log₁₀ of the error that the steps aim at; 0 if they aim at none.
  [[nodiscard]] virtual double log_accuracy() const { return 0; }

  /// Call it before a step within which a state will be asked for.
  virtual void remember() = 0;
  /// By a shorter step of the same method from where the last one began. The orbit stays as it is.
  virtual Vector<T> state_after(const T& elapsed) = 0;

  /// Appends rough states within the last step, if the method has any.
  virtual void append_inner_states(std::vector<double>& /*states*/) const {}
};

/// Takes single steps beside an orbit.
template <Real T>
class SideStep {
 public:
  explicit SideStep(Scheme scheme) : scheme_(std::move(scheme)) {}

  void begin_at(const Vector<T>& z) { from_ = z; }

  const Vector<T>& take(const System<T>& system, const T& t, const T& dt) {
    if (dt == 0) {
      return from_;
    }
    if (!integrator_) {
      integrator_ = make_integrator(system, scheme_);
    }
    integrator_->start(from_, dt);
    integrator_->step(t);
    return integrator_->state();
  }

 private:
  Scheme scheme_;
  std::unique_ptr<Integrator<T>> integrator_;
  Vector<T> from_;
};

/// The steps of a TimeGrid.
template <Real T>
class FixedCourse final : public Course<T> {
 public:
  /// `side` is the method for states between the steps. The integrator must outlive this.
  FixedCourse(Integrator<T>& integrator, const Vector<T>& z, TimeGrid<T> grid, Scheme side)
      : integrator_(&integrator), grid_(std::move(grid)), side_(std::move(side)) {
    integrator.start(z, grid_.dt());
  }

  bool step() override {
    integrator_->step(grid_.time(done_));
    return ++done_ < grid_.steps();
  }
  [[nodiscard]] bool is_finished() const override { return done_ == grid_.steps(); }
  [[nodiscard]] double share_done() const override {
    return static_cast<double>(done_) / static_cast<double>(grid_.steps());
  }

  [[nodiscard]] const System<T>& system() const override { return integrator_->system(); }
  [[nodiscard]] const Vector<T>& state() const override { return integrator_->state(); }
  [[nodiscard]] Work work() const override { return integrator_->work(); }
  [[nodiscard]] const T& start() const override { return grid_.start(); }
  [[nodiscard]] bool is_backward() const override { return grid_.dt() < 0; }
  [[nodiscard]] std::optional<T> end() const override { return grid_.end(); }
  [[nodiscard]] T time() const override { return grid_.time(done_); }
  [[nodiscard]] T elapsed() const override { return T(done_) * grid_.dt(); }

  void remember() override { side_.begin_at(state()); }
  Vector<T> state_after(const T& elapsed) override {
    return side_.take(system(), grid_.time(done_ - 1), elapsed - T(done_ - 1) * grid_.dt());
  }

  void append_inner_states(std::vector<double>& states) const override {
    if (const auto* const method = dynamic_cast<const Collocation<T>*>(integrator_)) {
      std::vector<double> shares;
      method->append_stages(shares, states);
    }
  }

 private:
  Integrator<T>* integrator_;
  TimeGrid<T> grid_;
  SideStep<T> side_;
  std::int64_t done_ = 0;
};

}  // namespace semiex::detail
