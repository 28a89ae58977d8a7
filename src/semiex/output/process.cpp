#include "semiex/output/process.hpp"

#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>

#include "semiex/output/output_file.hpp"

namespace semiex::detail {
namespace {

/// A file in memory. Unlike a pipe it cannot fill up, so neither side waits for the other.
class MemoryFile {
 public:
  MemoryFile() : descriptor_(::memfd_create("semiex", MFD_CLOEXEC)) {
    if (descriptor_ < 0) {
      throw OutputError("cannot create a temporary file in memory");
    }
  }
  MemoryFile(const MemoryFile&) = delete;
  MemoryFile(MemoryFile&&) = delete;
  MemoryFile& operator=(const MemoryFile&) = delete;
  MemoryFile& operator=(MemoryFile&&) = delete;
  ~MemoryFile() { ::close(descriptor_); }

  [[nodiscard]] int descriptor() const { return descriptor_; }

  [[nodiscard]] std::string contents() const {
    std::string bytes(static_cast<std::size_t>(::lseek(descriptor_, 0, SEEK_END)), '\0');
    if (::pread(descriptor_, bytes.data(), bytes.size(), 0) != std::ssize(bytes)) {
      throw OutputError("cannot read a temporary file in memory");
    }
    return bytes;
  }

 private:
  int descriptor_;
};

}  // namespace

std::optional<ProcessResult> run_process(std::vector<std::string> command,
                                         const std::function<void(std::FILE*)>& write_input) {
  const std::array<MemoryFile, 3> streams;
  if (write_input) {
    write_input(::fdopen(::dup(streams[0].descriptor()), "w"));
    ::lseek(streams[0].descriptor(), 0, SEEK_SET);
  }
  std::vector<char*> arguments;
  arguments.reserve(command.size() + 1);
  for (std::string& word : command) {
    arguments.push_back(word.data());
  }
  arguments.push_back(nullptr);

  posix_spawn_file_actions_t redirections{};
  ::posix_spawn_file_actions_init(&redirections);
  int target = 0;
  for (const MemoryFile& stream : streams) {
    ::posix_spawn_file_actions_adddup2(&redirections, stream.descriptor(), target++);
  }
  pid_t child = 0;
  const int error =
      ::posix_spawnp(&child, arguments[0], &redirections, nullptr, arguments.data(), environ);
  ::posix_spawn_file_actions_destroy(&redirections);
  if (error != 0) {
    return std::nullopt;
  }
  int status = 0;
  while (::waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  constexpr int by_signal = 128;
  return ProcessResult{WIFEXITED(status) ? WEXITSTATUS(status) : by_signal + WTERMSIG(status),
                       streams[1].contents(), streams[2].contents(),
                       WIFSIGNALED(status) ? WTERMSIG(status) : 0};
}

}  // namespace semiex::detail
