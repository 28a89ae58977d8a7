#include "semiex/output/rows.hpp"

#include <algorithm>
#include <set>

namespace semiex::detail {
namespace {

template <class Cell>
std::vector<Cell> in_columns(const std::vector<std::size_t>& columns,
                             const std::vector<Cell>& all) {
  std::vector<Cell> chosen;
  chosen.reserve(columns.size());
  for (const std::size_t k : columns) {
    chosen.push_back(all.at(k));
  }
  return chosen;
}

}  // namespace

Rows::Rows(const Destinations& files, Heading heading, std::size_t spare)
    : watcher_(files.watcher) {
  Row names;
  std::set<std::string> taken;
  for (ColumnHead& column : heading) {
    while (!taken.insert(column.name).second) {
      column.name += '_';
    }
    names.push_back(column.name);
  }
  for (std::size_t k = 0; !files.columns && k + spare < names.size(); ++k) {
    columns_.push_back(k);
  }
  for (const Snippet& name : files.columns ? files.columns->split() : std::vector<Snippet>{}) {
    columns_.push_back(std::ranges::find(names, name.utf8()) - names.begin());
    if (columns_.back() == names.size()) {
      const std::string nearest = suggestion(name.utf8(), names);
      name.fail(quoted_briefly(name.utf8()) + " is no column of the result" +
                (nearest.empty() ? "; a formula becomes one in [outputs]" : nearest));
    }
  }
  if (files.csv) {
    file_.emplace(*files.csv, in_columns(columns_, names));
  }
  if (watcher_ != nullptr) {
    watcher_->begin(in_columns(columns_, heading));
  }
}

void Rows::add(const Row& cells) {
  const Row chosen = in_columns(columns_, cells);
  if (file_) {
    file_->add(chosen);
  }
  if (watcher_ != nullptr) {
    watcher_->add(chosen);
  }
}

void Rows::finish() {
  if (file_) {
    file_->finish();
  }
}

}  // namespace semiex::detail
