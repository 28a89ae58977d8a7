#include "semiex/io/output_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <fstream>
#include <sstream>
#include <system_error>
#include <utility>

namespace semiex::detail {
namespace {

[[noreturn]] void fail_to_write(const std::string& name, int error) {
  throw OutputError(fmt::format("cannot write {}: {}", name == "-" ? "standard output" : name,
                                std::generic_category().message(error)));
}

int open_for_writing(const std::filesystem::path& path) {
  constexpr mode_t everyone = 0666;  // Less the umask.
  return ::open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, everyone);
}

/// The number of bytes written; if not all, errno tells why.
std::size_t write_all(int descriptor, std::string_view bytes) {
  std::size_t done = 0;
  while (done < bytes.size()) {
    const std::string_view rest = bytes.substr(done);
    const ssize_t written = ::write(descriptor, rest.data(), rest.size());
    if (written < 0 && errno != EINTR) {
      break;
    }
    done += written < 0 ? 0 : static_cast<std::size_t>(written);
  }
  return done;
}

}  // namespace

std::string read_file(const std::filesystem::path& path) {
  std::ostringstream text;
  text << std::ifstream(path).rdbuf();
  return text.str();
}

void check_writable(const std::filesystem::path& path) {
  if (std::error_code ignored; std::filesystem::is_directory(path, ignored)) {
    fail_to_write(path, EISDIR);
  }
  if (::access((path.parent_path() / ".").c_str(), W_OK) != 0) {
    fail_to_write(path, errno);
  }
}

void replace_file(const std::filesystem::path& path, std::string_view contents) {
  // A link is followed, and a device or a pipe is written into: neither may be replaced.
  std::error_code ignored;
  const bool exists = std::filesystem::exists(path, ignored);
  const bool in_place = exists && !std::filesystem::is_regular_file(path, ignored);
  const std::filesystem::path target =
      exists && !in_place ? std::filesystem::canonical(path) : path;
  const std::filesystem::path draft =
      in_place ? target : target.parent_path() / fmt::format(".semiex-{}.tmp", ::getpid());

  const int descriptor = open_for_writing(draft);
  if (descriptor < 0) {
    fail_to_write(path, errno);
  }
  int error = write_all(descriptor, contents) == contents.size() ? 0 : errno;
  if (::close(descriptor) != 0 && error == 0) {
    error = errno;
  }
  if (!in_place && error == 0 && ::rename(draft.c_str(), target.c_str()) != 0) {
    error = errno;
  }
  if (error != 0) {
    if (!in_place) {
      std::filesystem::remove(draft, ignored);
    }
    fail_to_write(path, error);
  }
}

LineFile::LineFile(std::string path)
    : path_(std::move(path)), descriptor_(path_ == "-" ? STDOUT_FILENO : open_for_writing(path_)) {
  if (descriptor_ < 0) {
    fail_to_write(path_, errno);
  }
}

LineFile::~LineFile() {
  if (path_ != "-") {
    ::close(descriptor_);
  }
}

void LineFile::append(std::string_view line) {
  constexpr std::size_t block = std::size_t{1} << 16U;
  pending_ += line;
  if (pending_.size() >= block ||
      std::chrono::steady_clock::now() - flushed_ > std::chrono::milliseconds(200)) {
    flush();
  }
}

void LineFile::flush() {
  flushed_ = std::chrono::steady_clock::now();
  const std::string lines = std::exchange(pending_, {});
  const std::size_t done = write_all(descriptor_, lines);
  if (done < lines.size()) {
    const int error = errno;
    const std::size_t whole = std::string_view(lines).substr(0, done).rfind('\n') + 1;
    const off_t end = ::lseek(descriptor_, 0, SEEK_CUR) - static_cast<off_t>(done - whole);
    if (done > whole && end >= 0) {
      [[maybe_unused]] const int best_effort = ::ftruncate(descriptor_, end);
    }
    fail_to_write(path_, error);
  }
}

}  // namespace semiex::detail
