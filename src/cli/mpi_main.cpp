// semiex-mpi. Rank 0 is the whole of `semiex`, and alone reads and writes files. It gives each
// other rank the problem once, and then a batch of members whenever that rank is free.

#include <mpi.h>

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <cstdlib>
#include <optional>
#include <string>
#include <thread>
#include <utility>
#include <vector>

#include "cli/program.hpp"
#include "semiex/output/console.hpp"

namespace semiex::cli {
namespace {

using detail::Archive;

enum class Tag : std::uint8_t { job, batch, members, quit };

struct Message {
  int from;
  Tag tag;
  std::string bytes;
};

void send(int to, Tag tag, const detail::Persist& contents) {
  Archive archive;
  contents(archive);
  const std::string& bytes = archive.bytes();
  if (!std::in_range<int>(bytes.size())) {
    throw InputError("a batch of members has over 2 GiB of crossings; shorten the run");
  }
  MPI_Send(bytes.data(), static_cast<int>(bytes.size()), MPI_CHAR, to, static_cast<int>(tag),
           MPI_COMM_WORLD);
}

/// MPI's own wait would keep a core busy, so after a short spell this one sleeps.
std::optional<Message> receive(const std::function<bool()>& keep_going) {
  using namespace std::chrono_literals;
  const auto began = std::chrono::steady_clock::now();
  MPI_Status status{};
  for (int has_come = 0;;) {
    MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &has_come, &status);
    if (has_come != 0) {
      break;
    }
    if (!keep_going()) {
      return std::nullopt;
    }
    if (const auto waited = std::chrono::steady_clock::now() - began; waited > 200us) {
      std::this_thread::sleep_for(std::min<std::chrono::nanoseconds>(waited / 16, 5ms));
    }
  }
  int size = 0;
  MPI_Get_count(&status, MPI_CHAR, &size);
  Message message{status.MPI_SOURCE, static_cast<Tag>(status.MPI_TAG), std::string(size, '\0')};
  MPI_Recv(message.bytes.data(), size, MPI_CHAR, status.MPI_SOURCE, status.MPI_TAG, MPI_COMM_WORLD,
           MPI_STATUS_IGNORE);
  return message;
}

struct Job {
  detail::ProblemRecipe recipe;
  std::vector<std::pair<std::string, std::string>> options;
  std::vector<std::pair<std::string, std::string>> method_texts{};

  void persist(Archive& archive) {
    archive(recipe.name, recipe.text, recipe.assignments, recipe.varied, options, method_texts);
  }
};

class RankCrew final : public detail::Crew {
 public:
  /// `busy` counts the ranks that have a batch, and must outlive this.
  RankCrew(const detail::ProblemSource& problem, const Options& options, int ranks, int& busy)
      : workers_(ranks - 1), busy_(&busy) {
    Job job{problem.recipe(), {options.begin(), options.end()}};
    for (const auto& [name, method] : problem.methods) {
      job.method_texts.emplace_back(name, detail_source(method).text);
    }
    for (int rank = ranks - 1; rank > 0; --rank) {
      send(rank, Tag::job, [&](Archive& archive) { archive(job); });
      free_.push_back(rank);
    }
  }

  [[nodiscard]] std::size_t capacity() const override { return workers_; }

  void hand_out(detail::Batch batch) override {
    send(free_.back(), Tag::batch, [&](Archive& archive) { archive(batch); });
    free_.pop_back();
    ++*busy_;
  }

  std::optional<detail::Members> collect(const std::function<bool()>& keep_going) override {
    const std::optional<Message> message = receive(keep_going);
    if (!message) {
      return std::nullopt;
    }
    free_.push_back(message->from);
    --*busy_;
    Archive archive(message->bytes);
    detail::Members members;
    detail::persist(archive, members);
    return members;
  }

 private:
  std::size_t workers_;
  int* busy_;
  std::vector<int> free_;
};

/// How many processes the innermost launcher says that it has started. SLURM_NTASKS alone is only
/// the size of the allocation, in which a batch script may well start one.
int launched_processes() {
  // NOLINTBEGIN(concurrency-mt-unsafe): nothing sets the environment.
  const auto number = [](const char* name) {
    const char* const text = std::getenv(name);
    return text == nullptr ? 0 : static_cast<int>(std::strtol(text, nullptr, 10));
  };
  // NOLINTEND(concurrency-mt-unsafe)
  for (const char* const name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) {
    if (number(name) > 0) {
      return number(name);
    }
  }
  return number("SLURM_PROCID") > 0 ? std::max(number("SLURM_NTASKS"), 2) : 1;
}

/// A launcher that does not speak to this MPI starts processes that each take itself for the only
/// one, and would each run the whole ensemble.
int refuse_to_run_alone(int launched) {
  return detail::run_command("semiex-mpi", [launched]() -> int {
    throw InputError("this is one of " + std::to_string(launched) +
                     " processes, but MPI sees it alone, so each would run the whole ensemble; "
                     "start them with this MPI's own mpirun, or with srun --mpi=pmix");
  });
}

int lead(int ranks, int argc, const char* const* argv) {
  int busy = 0;
  const detail::CrewMaker make_crew = [&](const detail::ProblemSource& problem,
                                          const Options& options) {
    return ranks == 1 ? detail::crew_of_threads(problem, options)
                      : std::make_unique<RankCrew>(problem, options, ranks, busy);
  };
  const int status = run_program("semiex-mpi", make_crew, argc, argv);
  if (busy > 0) {  // After an error, their members may have hours to go.
    MPI_Abort(MPI_COMM_WORLD, status);
  }
  for (int rank = 1; rank < ranks; ++rank) {
    send(rank, Tag::quit, [](Archive& /*archive*/) {});
  }
  return status;
}

/// A launcher passes a signal to every rank, and kills the rest as soon as one has died. So a
/// worker outlives the signal, and rank 0 has the time to save.
int serve() {
  detail::defer_interrupts();
  const auto always = [] { return true; };
  std::unique_ptr<detail::MemberRunner> runner;
  for (auto message = receive(always); message && message->tag != Tag::quit;
       message = receive(always)) {
    Archive archive(message->bytes);
    if (message->tag == Tag::job) {
      Job job;
      archive(job);
      detail::ProblemSource problem = read_problem(job.recipe);
      for (const auto& [name, text] : job.method_texts) {
        problem.methods.emplace(name, MethodFile::parse(text));
      }
      runner = std::make_unique<detail::MemberRunner>(
          problem, Options(job.options.begin(), job.options.end()));
      continue;
    }
    detail::Batch batch;
    archive(batch);
    detail::Members members = runner->run(batch, always).value_or(detail::Members{});
    send(0, Tag::members, [&](Archive& reply) { detail::persist(reply, members); });
  }
  return detail::exit_status::success;
}

}  // namespace
}  // namespace semiex::cli

int main(int argc, char** argv) {
  const int launched = semiex::cli::launched_processes();  // MPI may add variables of its own.
  int granted = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &granted);
  int rank = 0;
  int ranks = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  if (ranks == 1 && launched > 1) {
    MPI_Finalize();
    return semiex::cli::refuse_to_run_alone(launched);
  }
  const int status = rank == 0 ? semiex::cli::lead(ranks, argc, argv)
                               : semiex::detail::run_command("semiex-mpi", semiex::cli::serve);
  if (rank > 0 && status != 0) {
    MPI_Abort(MPI_COMM_WORLD, status);
  }
  MPI_Finalize();
  return status;
}
