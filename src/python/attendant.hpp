#pragma once

#include <chrono>
#include <clocale>
#include <exception>
#include <new>
#include <optional>
#include <type_traits>

#include "python/host.hpp"
#include "semiex/numeric/interruption.hpp"
#include "semiex/numeric/mpfr.hpp"
#include "semiex/output/output_file.hpp"
#include "semiex/output/progress_bar.hpp"

namespace semiex::host {

/// While it lives, the work of this thread shares MPFR's precision with others, and asks the host
/// whether to go on.
class Attendant {
 public:
  /// It must outlive this.
  explicit Attendant(const Attend& attend) : attend_(&attend) {}
  Attendant(const Attendant&) = delete;
  Attendant(Attendant&&) = delete;
  Attendant& operator=(const Attendant&) = delete;
  Attendant& operator=(Attendant&&) = delete;
  ~Attendant() { ::uselocale(hosts_locale_); }

  bool keep_going(double fraction) {
    fraction_ = fraction;
    look_up();
    return !objection_;
  }

  /// Throws what the host has thrown meanwhile, or else a Refusal for what the work does.
  template <std::invocable Work>
  std::invoke_result_t<Work> attend_to(Work work) {
    try {
      std::invoke_result_t<Work> result = work();
      if (!objection_) {
        return result;
      }
    } catch (const detail::Interrupted&) {  // NOLINT(bugprone-empty-catch): there is an objection.
    } catch (const std::bad_alloc&) {
      throw;
    } catch (const std::exception& error) {
      if (!objection_) {
        throw Refusal(error, dynamic_cast<const detail::OutputError*>(&error) != nullptr);
      }
    }
    std::rethrow_exception(objection_);
  }

 private:
  using Time = std::chrono::nanoseconds;

  static constexpr std::chrono::milliseconds between_calls{50};
  /// For a loop that has a watcher to finish its rows and save its checkpoint.
  static constexpr std::chrono::milliseconds grace{200};

  /// libquadmath would take a decimal comma from the host's.
  static locale_t classic_locale() {
    static const locale_t classic = ::newlocale(LC_ALL_MASK, "C", nullptr);
    return classic;
  }

  void look_up() {
    const Time now = detail::coarse_time();
    if (now == std::exchange(looked_, now)) {
      return;
    }
    detail::precision_lock().give_way();
    if (!objection_ && now >= called_ + between_calls) {
      called_ = now;
      try {
        (*attend_)(fraction_);
      } catch (const std::exception&) {
        objection_ = std::current_exception();
      }
    }
  }

  void interrupt_if_overdue() {
    look_up();
    if (objection_ && (!fraction_ || looked_ >= called_ + grace)) {
      throw detail::Interrupted();
    }
  }

  const Attend* attend_;
  locale_t hosts_locale_ = ::uselocale(classic_locale());
  Time looked_ = detail::coarse_time();
  Time called_ = looked_;
  std::optional<double> fraction_;
  std::exception_ptr objection_;
  detail::InterruptionScope scope_{[this] { interrupt_if_overdue(); }};
};

}  // namespace semiex::host
