#pragma once

#include <boost/multiprecision/mpfr.hpp>
#include <limits>
#include <mutex>
#include <string>

#include "semiex/numeric/input_error.hpp"
#include "semiex/numeric/scalar.hpp"
#include "semiex/numeric/wider.hpp"

namespace semiex {

/// An MPFR number with N decimal digits.
template <unsigned N>
using Digits = boost::multiprecision::number<boost::multiprecision::mpfr_float_backend<N>,
                                             boost::multiprecision::et_off>;

/// An MPFR number with the digits of the PrecisionScope in which it is made.
using Mpfr = Digits<0>;

namespace detail {

// Boost keeps one precision for the process. Newer versions keep one for each thread as well, which
// starts as that of the process and is the one that counts.
template <class Number>
concept HasThreadPrecision = requires { Number::thread_default_precision(); };

template <class Number = Mpfr>
unsigned thread_digits() {
  if constexpr (HasThreadPrecision<Number>) {
    return Number::thread_default_precision();
  } else {
    return Number::default_precision();
  }
}

template <class Number = Mpfr>
void set_thread_digits(unsigned digits) {
  if constexpr (HasThreadPrecision<Number>) {
    Number::thread_default_precision(digits);
  } else {
    Number::default_precision(digits);
  }
}

/// Held by whoever changes the precision of the process. A thread may take it many times.
class PrecisionLock {
 public:
  void lock() {
    if (depth()++ == 0) {
      wait_for_a_turn();
    }
  }
  void unlock() {
    if (--depth() == 0) {
      mutex_.unlock();
    }
  }

  static bool is_held_by_this_thread() { return depth() > 0; }

  /// Lets a thread that waits for it go first, and then puts the precision back.
  void give_way() {
    if (is_held_by_this_thread()) {
      const unsigned of_process = Mpfr::default_precision();
      const unsigned of_thread = thread_digits();
      mutex_.unlock();
      wait_for_a_turn();
      Mpfr::default_precision(of_process);
      set_thread_digits(of_thread);
    }
  }

 private:
  static int& depth() {
    thread_local int count = 0;
    return count;
  }

  void wait_for_a_turn() {
    const std::scoped_lock next_in_line(turnstile_);
    mutex_.lock();
  }

  std::mutex turnstile_;  // Whoever has it gets the mutex next, and none can overtake.
  std::mutex mutex_;
};

inline PrecisionLock& precision_lock() {
  static PrecisionLock instance;
  return instance;
}

/// Sets the digits of this thread until it is destroyed. Where that means those of the process, it
/// holds the lock.
class ThreadDigits {
 public:
  explicit ThreadDigits(int digits)
      : lock_(HasThreadPrecision<Mpfr> ? Lock() : Lock(precision_lock())), outer_(thread_digits()) {
    if (digits < 1) {
      throw InputError("the precision must be at least 1 digit, not " + std::to_string(digits));
    }
    set_thread_digits(static_cast<unsigned>(digits));
  }
  ~ThreadDigits() { set_thread_digits(outer_); }

  ThreadDigits(const ThreadDigits&) = delete;
  ThreadDigits(ThreadDigits&&) = delete;
  ThreadDigits& operator=(const ThreadDigits&) = delete;
  ThreadDigits& operator=(ThreadDigits&&) = delete;

 private:
  using Lock = std::unique_lock<PrecisionLock>;

  Lock lock_;
  unsigned outer_;
};

}  // namespace detail

/// Sets the digits of Mpfr until it is destroyed, for this thread and for those that it starts.
/// Scopes nest.
///
/// A scope holds a lock: a second thread that opens one waits for the first, instead of silently
/// changing its digits.
class PrecisionScope {
 public:
  explicit PrecisionScope(int digits)
      : lock_(detail::precision_lock()), of_process_(Mpfr::default_precision()), thread_(digits) {
    Mpfr::default_precision(static_cast<unsigned>(digits));
  }
  // This sets the thread's digits too, which thread_ then puts right.
  ~PrecisionScope() { Mpfr::default_precision(of_process_); }

  PrecisionScope(const PrecisionScope&) = delete;
  PrecisionScope(PrecisionScope&&) = delete;
  PrecisionScope& operator=(const PrecisionScope&) = delete;
  PrecisionScope& operator=(PrecisionScope&&) = delete;

 private:
  std::scoped_lock<detail::PrecisionLock> lock_;
  unsigned of_process_;
  detail::ThreadDigits thread_;
};

namespace detail {

template <>
struct PrecisionTraits<Mpfr> {
  static int bits() {
    const Mpfr sample;
    return static_cast<int>(mpfr_get_prec(sample.backend().data()));
  }
  static int digits() { return static_cast<int>(thread_digits()); }

  static int digits_of(const Mpfr& value) { return static_cast<int>(value.precision()); }
};

/// Boost 1.74 computes the limits of a type at their first use, with no lock, and a second thread
/// may meanwhile be told that the largest number is 0 or ½. It forestalls that before main(), but
/// only for its types with expression templates. This does the same for one of ours.
template <unsigned N>
inline const bool limits_are_computed = []() noexcept {
  using Limits = std::numeric_limits<Digits<N>>;
  for (const auto limit : {Limits::min, Limits::max, Limits::epsilon, Limits::round_error,
                           Limits::infinity, Limits::quiet_NaN}) {
    limit();
  }
  return true;
}();

/// The library rounds to every scalar that it works in, so naming the variable here sets it for
/// each.
template <unsigned N>
struct Rounding<Digits<N>> {
  template <class From>
  static Digits<N> from(const From& value) {
    static_cast<void>(&limits_are_computed<N>);
    return static_cast<Digits<N>>(value);
  }
};

// Boost's conversions keep the precision of their source.
template <>
struct Rounding<Mpfr> {
  template <class From>
  static Mpfr from(const From& value) {
    Mpfr rounded;
    const Mpfr source(value);
    mpfr_set(rounded.backend().data(), source.backend().data(), MPFR_RNDN);
    return rounded;
  }
};

template <>
struct Wider<Mpfr> {
  using Type = Mpfr;
  ThreadDigits scope{PrecisionTraits<Mpfr>::digits() + guard_digits};
};

}  // namespace detail
}  // namespace semiex
