#pragma once

// The table of a command, row by row: into a CSV file, to a program that has called it, or both.

#include <optional>
#include <vector>

#include "semiex/output/csv_file.hpp"
#include "semiex/output/destinations.hpp"
#include "semiex/output/heading.hpp"

namespace semiex::detail {

class RowWatcher {
 public:
  RowWatcher() = default;
  RowWatcher(const RowWatcher&) = delete;
  RowWatcher(RowWatcher&&) = delete;
  RowWatcher& operator=(const RowWatcher&) = delete;
  RowWatcher& operator=(RowWatcher&&) = delete;
  virtual ~RowWatcher() = default;

  virtual void begin(const Heading& heading) = 0;
  virtual void add(const Row& cells) = 0;
};

class Rows {
 public:
  /// A name that is taken gets a '_'. The last `spare` columns are given only if they are chosen.
  /// Throws InputError if one that is chosen is not there.
  Rows(const Destinations& files, Heading heading, std::size_t spare = 0);

  void add(const Row& cells);
  void finish();
  void persist(Archive& archive) { persist_each(archive, file_); }

 private:
  std::vector<std::size_t> columns_;
  std::optional<CsvFile> file_;
  RowWatcher* watcher_;
};

}  // namespace semiex::detail
