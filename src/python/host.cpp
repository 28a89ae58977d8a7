#include "python/host.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <limits>
#include <string_view>
#include <utility>

#include "cli/commands.hpp"
#include "python/attendant.hpp"
#include "semiex/problem/settings.hpp"

namespace semiex::host {
namespace {

/// The cells of a column, end to end.
class Cells {
 public:
  void add(const std::string& cell) {
    text_ += cell;
    ends_.push_back(text_.size());
  }

  [[nodiscard]] std::vector<std::string> texts() const {
    std::vector<std::string> all;
    all.reserve(ends_.size());
    for (std::size_t begin = 0; const std::size_t end : ends_) {
      all.push_back(text_.substr(begin, end - begin));
      begin = end;
    }
    return all;
  }

  /// Nothing if one is out of the range of double.
  [[nodiscard]] std::optional<std::vector<double>> doubles() const {
    std::vector<double> all;
    all.reserve(ends_.size());
    for (std::size_t begin = 0; const std::size_t end : ends_) {
      double& value = all.emplace_back(std::numeric_limits<double>::quiet_NaN());
      if (end > begin && std::from_chars(&text_[begin], &text_[end], value).ec != std::errc()) {
        return std::nullopt;
      }
      begin = end;
    }
    return all;
  }

 private:
  std::string text_;
  std::vector<std::size_t> ends_;
};

/// Keeps all that a command tells.
class Collector final : public cli::Client, detail::RowWatcher {
 public:
  /// It must outlive this.
  explicit Collector(Attendant& attendant) : attendant_(&attendant) {}

  detail::RowWatcher* rows() override { return this; }
  void note(const std::string& message) override { outcome_.notes.push_back(message); }

  void begin_writing(const detail::Destinations& files) override {
    std::error_code ignored;
    if (!std::exchange(has_begun_, true) && files.checkpoint &&
        std::filesystem::exists(*files.checkpoint, ignored)) {
      outcome_.warnings.push_back(
          "this goes on from " + *files.checkpoint +
          ", so the result lacks the rows before it; only the file of out has all");
    }
  }
  void end_writing() override {}

  bool keep_going(const PrecisionChoice& /*precision*/, double fraction) override {
    return attendant_->keep_going(fraction);
  }

  void show(const cli::Summary& summary) override {
    outcome_.warnings.insert(outcome_.warnings.end(), summary.warnings.begin(),
                             summary.warnings.end());
    outcome_.text = summary.text();
    outcome_.json = summary.json(detail::JsonNumbers::marked);
  }
  int interrupted(const std::string& /*how_far*/) override { throw detail::Interrupted(); }

  void fail(const IntegrationError& error, const ProblemFile& file) {
    Failure failure{error.what(), error.step(), error.time().text(), {}};
    for (std::size_t i = 0; i < std::min(file.variables().size(), error.last_state().size()); ++i) {
      failure.state.emplace_back(file.variables()[i], error.last_state()[i].text());
    }
    outcome_.failure = std::move(failure);
  }

  /// For results of so many digits.
  Outcome outcome(int digits) && {
    using Kind = detail::ColumnHead::Kind;
    outcome_.digits = digits > semiex::digits<double>() ? digits : 0;
    for (std::size_t k = 0; k < heading_.size(); ++k) {
      const Kind kind = heading_[k].kind;
      Column& column = outcome_.columns.emplace_back(heading_[k]);
      if (kind == Kind::count || (kind == Kind::number && outcome_.digits == 0)) {
        column.values = columns_[k].doubles();
      }
      if (!column.values) {
        column.cells = columns_[k].texts();
      }
      columns_[k] = {};
    }
    return std::move(outcome_);
  }

 private:
  void begin(const detail::Heading& heading) override {
    heading_ = heading;
    columns_.resize(heading.size());
  }
  void add(const detail::Row& cells) override {
    for (std::size_t k = 0; k < cells.size(); ++k) {
      columns_[k].add(cells[k]);
    }
  }

  Attendant* attendant_;
  bool has_begun_ = false;
  detail::Heading heading_;
  std::vector<Cells> columns_;
  Outcome outcome_;
};

void require_options_of(const std::string& command, const Options& options) {
  static const std::vector<cli::CommandSyntax> all = commands();
  const std::vector<cli::OptionSyntax>& known =
      std::ranges::find(all, command, &cli::CommandSyntax::name)->options;
  for (const auto& [key, value] : options) {
    if (std::ranges::count(known, key, &cli::OptionSyntax::key) == 0) {
      std::vector<std::string> keys(known.size());
      std::ranges::transform(known, keys.begin(), &cli::OptionSyntax::key);
      const std::string nearest = detail::suggestion(key, keys);
      throw InputError(
          fmt::format("{} does not take the option {}{}", command, detail::quoted_briefly(key),
                      nearest.empty() ? "; see help(semiex." + command + ")" : nearest));
    }
  }
}

/// Those that a task was asked for, once it has found its options valid.
int digits_of_results(const ProblemFile& file, const std::string& command, const Options& options) {
  if (command == "invariants") {
    return 0;
  }
  const detail::Settings settings(detail_shared_source(file), cli::for_the_task(options));
  const detail::Snippet* const wanted =
      command == "run" || command == "periodic" ? settings.find("digits") : nullptr;
  return wanted != nullptr ? detail::whole_digits(*wanted).value_or(0)
                           : settings.precision().digits();
}

}  // namespace

std::vector<cli::CommandSyntax> commands() {
  std::vector<cli::CommandSyntax> all = cli::command_syntax();
  for (cli::CommandSyntax& command : all) {
    std::erase_if(command.options, [](const cli::OptionSyntax& option) {
      return option.key == std::string_view("json");
    });
  }
  return all;
}

const char* version() { return SEMIEX_VERSION; }

Problem read_problem(const std::string& name, const std::optional<std::string>& text,
                     const Attend& attend) {
  return Attendant(attend).attend_to([&]() -> Problem {
    const auto file = std::make_shared<const ProblemFile>(text ? ProblemFile::parse(*text, name)
                                                               : ProblemFile::load(name));
    return {file, file->name(), detail_source(*file).recipe().text, file->variables()};
  });
}

Method read_method(const std::string& name, const std::optional<std::string>& text,
                   const Attend& attend) {
  return Attendant(attend).attend_to([&]() -> Method {
    const auto file = std::make_shared<const MethodFile>(text ? MethodFile::parse(*text, name)
                                                              : MethodFile::load(name));
    return {file, file->name(), detail_source(*file).path, detail_source(*file).text};
  });
}

Outcome perform(const Request& request, const Attend& attend) {
  Attendant attendant(attend);
  return attendant.attend_to([&] {
    require_options_of(request.command, request.options);
    detail::MethodFiles methods;
    for (const auto& [name, method] : request.methods) {
      methods.emplace(name, *method.file);
    }
    Collector collector(attendant);
    const auto* const problem = std::get_if<const Problem*>(&request.operand);
    if (problem == nullptr) {
      request.command == "list"
          ? cli::list_built_ins(collector)
          : cli::judge(std::get<std::string>(request.operand), request.options, collector, methods);
      return std::move(collector).outcome(0);
    }
    const ProblemFile file = (*problem)->file->detail_with(methods).with(request.assignments);
    try {
      cli::perform_on(file, request.command, request.options, collector, detail::crew_of_threads,
                      request.starts ? &*request.starts : nullptr);
    } catch (const IntegrationError& error) {
      collector.fail(error, file);
    }
    return std::move(collector).outcome(digits_of_results(file, request.command, request.options));
  });
}

}  // namespace semiex::host
