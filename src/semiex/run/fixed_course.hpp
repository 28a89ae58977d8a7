#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "semiex/run/course.hpp"
#include "semiex/run/side_step.hpp"
#include "semiex/run/time_grid.hpp"

namespace semiex::detail {

/// The steps of a TimeGrid.
template <Real T>
class FixedCourse final : public Course<T> {
 public:
  /// `side` is the method for states between the steps. The integrator must outlive this.
  FixedCourse(Integrator<T>& integrator, const Vector<T>& z, TimeGrid<T> grid, Scheme side)
      : integrator_(&integrator), grid_(std::move(grid)), side_(std::move(side)) {
    integrator.start(z, grid_.dt());
  }

  FixedCourse(std::unique_ptr<Integrator<T>> integrator, const Vector<T>& z, TimeGrid<T> grid,
              Scheme side)
      : FixedCourse(*integrator, z, std::move(grid), std::move(side)) {
    owned_ = std::move(integrator);
  }

  FixedCourse(const System<T>& system, const Scheme& scheme, const Vector<T>& z, TimeGrid<T> grid)
      : FixedCourse(make_integrator(system, scheme), z, std::move(grid), scheme) {}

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
  [[nodiscard]] T stride() const override { return grid_.dt(); }

  void remember() override { side_.begin_at(*integrator_); }
  Vector<T> state_after(const T& elapsed) override {
    return side_.take(system(), grid_.time(done_ - 1), elapsed - T(done_ - 1) * grid_.dt());
  }
  void look_at(const T& share, Within how, Moment<T>& moment) override {
    side_.look_at(*integrator_, grid_.time(done_ - 1), T(done_ - 1) * grid_.dt(), share, how,
                  moment);
  }

  void append_inner_states(std::vector<double>& states) const override {
    if (const auto* const method = dynamic_cast<const Collocation<T>*>(integrator_)) {
      std::vector<double> shares;
      method->append_stages(shares, states);
    }
  }

  void transform(const LinearMap<T>& map) override { integrator_->detail_transform(map); }

  void persist(Archive& archive) override {
    integrator_->detail_persist(archive);
    archive(side_, done_);
  }

 private:
  std::unique_ptr<Integrator<T>> owned_;
  Integrator<T>* integrator_;
  TimeGrid<T> grid_;
  SideStep<T> side_;
  std::int64_t done_ = 0;
};

}  // namespace semiex::detail
