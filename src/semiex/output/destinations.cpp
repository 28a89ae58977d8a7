#include "semiex/output/destinations.hpp"

#include <fmt/format.h>

#include <array>
#include <filesystem>
#include <fstream>

#include "semiex/output/output_file.hpp"
#include "semiex/problem/destination.hpp"
#include "semiex/problem/settings.hpp"

namespace semiex::detail {
namespace {

void require_different_files(const Destinations& files, const ProblemSource& source,
                             const Options& command_line) {
  const std::optional<Snippet> starts = setting_of(source, command_line, "starts");
  const std::optional<Snippet> method = setting_of(source, command_line, "method");
  const std::array<std::pair<const char*, std::optional<std::string>>, 6> all{
      {{"--out", files.csv},
       {"--plot", files.plot},
       {"--checkpoint", files.checkpoint},
       {"the problem file", source.file ? std::optional(source.name) : std::nullopt},
       {"the starts", starts ? std::optional(starts->verbatim) : std::nullopt},
       {"the method file", method ? method_path(*method, source) : std::nullopt}}};
  for (std::size_t a = 0; a < 3; ++a) {
    for (std::size_t b = a + 1; b < all.size(); ++b) {
      const auto& [other, path] = all.at(b);
      if (is_same_file(all.at(a).second, path)) {
        throw InputError(
            b < 3 ? fmt::format("{} and {} name the same file", all.at(a).first, other)
                  : fmt::format("the output would overwrite {} {}", other, path.value_or("")));
      }
    }
  }
}

}  // namespace

Destinations::Destinations(const ProblemSource& source, const Options& command_line,
                           RowWatcher* its_watcher)
    : csv(output_path(source, command_line, "out")),
      plot(output_path(source, command_line, "plot")),
      checkpoint(output_path(source, command_line, "checkpoint")),
      checkpoint_seconds(seconds_between_checkpoints(source, command_line)),
      indicator(setting_of(source, command_line, "indicator")),
      columns(setting_of(source, command_line, "columns")),
      watcher(its_watcher) {
  require_different_files(*this, source, command_line);
  for (const auto& [key, is_of_use, needed] :
       {std::tuple{"axes", plot.has_value(), "--plot"},
        {"indicator", plot.has_value(), "--plot"},
        {"checkpoint_seconds", checkpoint.has_value(), "--checkpoint"}}) {
    if (command_line.contains(key) && !is_of_use) {
      throw InputError(fmt::format("{} needs {} FILE", option_name(key), needed));
    }
  }
  for (const char* const key : style_keys) {
    if (command_line.contains(key) && !plot) {
      throw InputError(option_name(key) + " needs --plot FILE");
    }
  }
  if (plot) {
    const ImageFormat format = image_format(*plot);
    check_writable(*plot);
    require_gnuplot({format});
    planes = plot_axes(source, command_line);
    style_ = {source, command_line};
    if (style_.is_about_axes()) {
      planes.resize(1);
    }
  }
  if (checkpoint) {
    check_writable(*checkpoint);
    if (is_special(*checkpoint)) {
      throw OutputError("cannot write " + *checkpoint + ": a checkpoint must be a plain file");
    }
    if (takes_standard_output()) {
      throw InputError(
          "rows on standard output cannot be taken back to a checkpoint; give --out FILE");
    }
    checkpoint_lock_.emplace(*checkpoint, FileLock::Writing::by_replacing);
  }
  if (csv && !takes_standard_output()) {
    csv_lock_.emplace(*csv, FileLock::Writing::in_place);
  }
}

Checkpoints Destinations::checkpoints(const Persist& own) const {
  if (!checkpoint) {
    return {};
  }
  const std::string path = *checkpoint;
  std::error_code ignored;
  const bool exists = std::filesystem::exists(path, ignored);
  if (exists && !std::ifstream(path)) {
    throw InputError("cannot read " + path);
  }
  std::string settings = csv ? "out\n" : "";
  settings += csv && columns ? "columns " + columns->utf8() + '\n' : "";
  for (const PlotAxes& plane : planes) {
    settings += fmt::format("plot of {}, {}\n", plane.labels[0], plane.labels[1]);
  }
  return {.save =
              [path](const std::string& bytes) {
                Replacement(path, bytes, Durability::on_disk).commit();
              },
          .seconds = checkpoint_seconds,
          .from = exists ? std::optional(read_file(path)) : std::nullopt,
          .name = path,
          .detail_settings = settings + (indicator ? "indicator " + indicator->utf8() + '\n' : ""),
          .detail_own = own};
}

void Destinations::draw(const Figure& figure) const {
  if (plot) {
    replace_file(*plot, render(style_.applied_to(figure), image_format(*plot)));
  }
}

}  // namespace semiex::detail
