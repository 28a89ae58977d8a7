#pragma once

// Whoever has asked for a command: a terminal, or Python. The command writes its files itself, and
// tells its client all else.

#include <functional>
#include <string>
#include <vector>

#include "semiex/numeric/precision_choice.hpp"
#include "semiex/output/json.hpp"
#include "semiex/output/rows.hpp"

namespace semiex::cli {

/// A result, valid only within the call that is given it.
struct Summary {
  std::vector<std::string> warnings;
  std::function<std::string()> text;
  std::function<std::string(detail::JsonNumbers)> json;
};

class Client {
 public:
  Client() = default;
  Client(const Client&) = delete;
  Client(Client&&) = delete;
  Client& operator=(const Client&) = delete;
  Client& operator=(Client&&) = delete;
  virtual ~Client() = default;

  /// Null if rows go only into a file.
  virtual detail::RowWatcher* rows() = 0;
  virtual void note(const std::string& message) = 0;
  /// From now on the command must be ended by keep_going(), so that it can finish its files.
  virtual void begin_writing(const detail::Destinations& files) = 0;
  /// It may again be ended at any moment.
  virtual void end_writing() = 0;
  /// Told the precision and the fraction of the work that is done.
  virtual bool keep_going(const PrecisionChoice& precision, double fraction) = 0;
  virtual void show(const Summary& summary) = 0;
  /// Instead of a summary, if keep_going() has ended the command. Returns the exit status.
  virtual int interrupted(const std::string& how_far) = 0;
};

}  // namespace semiex::cli
