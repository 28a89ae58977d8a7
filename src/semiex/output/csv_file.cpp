#include "semiex/output/csv_file.hpp"

#include <algorithm>
#include <fstream>

#include "semiex/numeric/input_error.hpp"

namespace semiex::detail {

LineFile& CsvFile::opened() {
  if (file_) {
    return *file_;
  }
  LineFile& file = file_.emplace(path_);
  const std::string line = csv_line(heading_);
  file.append(line);
  size_ = line.size();
  checksum_.add(line);
  return file;
}

void CsvFile::add(const Row& cells) {
  const std::string line = csv_line(cells);
  opened().append(line);
  size_ += line.size();
  checksum_.add(line);
}

void CsvFile::finish() { opened().flush(); }

void CsvFile::persist(Archive& archive) {
  if (file_) {
    file_->flush_to_disk();
  }
  std::uint64_t checksum = checksum_.value();
  archive(size_, checksum);
  if (archive.is_reading() && size_ > 0 && !is_special(path_)) {
    reopen(checksum);
  }
}

void CsvFile::reopen(std::uint64_t checksum) {
  std::ifstream old(path_, std::ios::binary);
  std::string block(std::size_t{1} << 16U, '\0');
  for (std::uint64_t left = size_; left > 0 && old;) {
    const std::size_t count = std::min<std::uint64_t>(left, block.size());
    old.read(block.data(), static_cast<std::streamsize>(count));
    checksum_.add(std::string_view(block).substr(0, count));
    left -= count;
  }
  if (!old || checksum_.value() != checksum) {
    throw InputError(
        path_ +
        " no longer has the rows that the checkpoint follows; put them back, or remove "
        "the checkpoint to start afresh");
  }
  file_.emplace(path_, size_);
}

}  // namespace semiex::detail
