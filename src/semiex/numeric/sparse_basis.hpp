#pragma once

// A basis with few terms in each row, found greedily. Entries no larger than `negligible` count as
// zero.

#include <map>
#include <utility>
#include <vector>

#include "semiex/numeric/scalar.hpp"

namespace semiex::detail {

template <Real T>
std::vector<Index> support(const Vector<T>& row, const T& negligible) {
  std::vector<Index> terms;
  for (Index k = 0; k < row.size(); ++k) {
    if (abs(row[k]) > negligible) {
      terms.push_back(k);
    }
  }
  return terms;
}

/// Subtracts a multiple of `other` if that leaves fewer terms.
template <Real T>
bool shorten(Vector<T>& row, const Vector<T>& other, const std::vector<Index>& its_terms,
             const T& negligible) {
  std::map<float, std::vector<Index>> by_ratio;
  std::size_t added = 0;
  for (const Index k : its_terms) {
    if (abs(row[k]) > negligible) {
      by_ratio[static_cast<float>(convert<double>(T(row[k] / other[k])))].push_back(k);
    } else {
      ++added;
    }
  }
  for (const auto& [ratio, terms] : by_ratio) {
    if (terms.size() > added) {
      const Vector<T> shorter = row - T(row[terms[0]] / other[terms[0]]) * other;
      if (support(shorter, negligible).size() < support(row, negligible).size()) {
        row = shorter;
        return true;
      }
    }
  }
  return false;
}

/// Shortens each row by the others, and by those of `modulo`.
template <Real T>
std::vector<Vector<T>> sparsest(std::vector<Vector<T>> rows, const std::vector<Vector<T>>& modulo,
                                const T& negligible) {
  const std::size_t count = rows.size();
  rows.insert(rows.end(), modulo.begin(), modulo.end());
  for (bool changed = true; std::exchange(changed, false);) {
    for (std::size_t other = 0; other < rows.size(); ++other) {
      const std::vector<Index> terms = support(rows[other], negligible);
      for (std::size_t row = 0; row < count; ++row) {
        changed |= row != other && shorten(rows[row], rows[other], terms, negligible);
      }
    }
  }
  rows.resize(count);
  return rows;
}

}  // namespace semiex::detail
