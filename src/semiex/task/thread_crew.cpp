#include <sched.h>

#include <atomic>
#include <chrono>
#include <clocale>
#include <condition_variable>
#include <deque>
#include <exception>
#include <mutex>
#include <thread>
#include <utility>
#include <vector>

#include "semiex/task/crew.hpp"

namespace semiex::detail {
namespace {

/// The calling thread alone.
class LoneCrew final : public Crew {
 public:
  LoneCrew(const ProblemSource& problem, const Options& options) : runner_(problem, options) {}

  [[nodiscard]] std::size_t capacity() const override { return 1; }
  void hand_out(Batch batch) override { batch_ = std::move(batch); }
  std::optional<Members> collect(const std::function<bool()>& keep_going) override {
    return runner_.run(batch_, keep_going);
  }

 private:
  MemberRunner runner_;
  Batch batch_;
};

class ThreadCrew final : public Crew {
 public:
  /// Both must outlive this. A thread is started only when there is work for it.
  ThreadCrew(const ProblemSource& problem, const Options& options, std::size_t count)
      : problem_(&problem), options_(&options), count_(count) {}
  ThreadCrew(const ThreadCrew&) = delete;
  ThreadCrew(ThreadCrew&&) = delete;
  ThreadCrew& operator=(const ThreadCrew&) = delete;
  ThreadCrew& operator=(ThreadCrew&&) = delete;
  ~ThreadCrew() override {
    {
      const std::scoped_lock lock(mutex_);
      is_dismissed_ = true;
    }
    has_work_.notify_all();
    std::ranges::for_each(threads_, &std::thread::join);
  }

  [[nodiscard]] std::size_t capacity() const override { return 4 * count_; }

  void hand_out(Batch batch) override {
    {
      const std::scoped_lock lock(mutex_);
      waiting_.push_back(std::move(batch));
    }
    has_work_.notify_one();
    if (threads_.size() < count_) {
      // libquadmath reads and prints by the locale, which the caller may have set for its thread.
      threads_.emplace_back([this, locale = ::uselocale(nullptr)] {
        ::uselocale(locale);
        work();
      });
    }
  }

  std::optional<Members> collect(const std::function<bool()>& keep_going) override {
    while (keep_going()) {
      std::unique_lock lock(mutex_);
      if (has_news_.wait_for(lock, std::chrono::milliseconds(50),
                             [this] { return failure_ || !done_.empty(); })) {
        if (failure_) {
          std::rethrow_exception(failure_);
        }
        Members members = std::move(done_.front());
        done_.pop_front();
        return members;
      }
    }
    return std::nullopt;
  }

 private:
  void work() {
    try {
      MemberRunner runner(*problem_, *options_);
      const std::function<bool()> keep_going = [this] { return !is_dismissed_; };
      while (const std::optional<Batch> batch = take()) {
        if (std::optional<Members> members = runner.run(*batch, keep_going)) {
          const std::scoped_lock lock(mutex_);
          done_.push_back(*std::move(members));
        }
        has_news_.notify_one();
      }
    } catch (...) {
      const std::scoped_lock lock(mutex_);
      failure_ = std::current_exception();
    }
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
  }

  std::optional<Batch> take() {
    std::unique_lock lock(mutex_);
    has_work_.wait(lock, [this] { return is_dismissed_ || !waiting_.empty(); });
    if (is_dismissed_) {
      return std::nullopt;
    }
    Batch batch = std::move(waiting_.front());
    waiting_.pop_front();
    return batch;
  }

  const ProblemSource* problem_;
  const Options* options_;
  std::size_t count_;
  std::mutex mutex_;
  std::condition_variable has_work_;
  std::condition_variable has_news_;
  std::deque<Batch> waiting_;
  std::deque<Members> done_;
  std::exception_ptr failure_;
  std::atomic<bool> is_dismissed_ = false;
  std::vector<std::thread> threads_;
};

/// A batch system may grant fewer than the machine has.
std::int64_t cores_granted() {
  cpu_set_t cores;
  return ::sched_getaffinity(0, sizeof cores, &cores) == 0
             ? CPU_COUNT(&cores)
             : std::max<std::int64_t>(std::thread::hardware_concurrency(), 1);
}

}  // namespace

std::unique_ptr<Crew> crew_of_threads(const ProblemSource& problem, const Options& options) {
  const Settings settings(problem, options);
  const std::int64_t count = settings.threads().value_or(cores_granted());
  // Other threads would wait for ever for a PrecisionScope of the caller.
  if (count == 1 || settings.precision().kind == PrecisionChoice::Kind::mpfr ||
      PrecisionLock::is_held_by_this_thread()) {
    return std::make_unique<LoneCrew>(problem, options);
  }
  return std::make_unique<ThreadCrew>(problem, options, count);
}

}  // namespace semiex::detail
