#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <utility>

#include "semiex/numeric/archive.hpp"
#include "semiex/numeric/checksum.hpp"
#include "semiex/output/output_file.hpp"
#include "semiex/output/table.hpp"

namespace semiex::detail {

/// A table that grows by rows. The file is opened with the first, so a run that cannot start leaves
/// an old one alone.
class CsvFile {
 public:
  CsvFile(std::string path, Row heading) : path_(std::move(path)), heading_(std::move(heading)) {}

  void add(const Row& cells);
  /// With no row, it gets the heading alone.
  void finish();

  /// Saving puts the rows on the disk. Reading cuts off those that came later, and throws
  /// InputError if the file no longer begins with the saved ones.
  void persist(Archive& archive);

 private:
  LineFile& opened();
  void reopen(std::uint64_t checksum);

  std::string path_;
  Row heading_;
  std::optional<LineFile> file_;
  std::uint64_t size_ = 0;
  Checksum checksum_;
};

/// Those of a command's outputs that it has.
template <class... Outputs>
void persist_each(Archive& archive, std::optional<Outputs>&... outputs) {
  ((outputs ? archive(*outputs) : void()), ...);
}

}  // namespace semiex::detail
