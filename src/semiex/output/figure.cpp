#include "semiex/output/figure.hpp"

#include <algorithm>
#include <cctype>
#include <string_view>

#include "semiex/numeric/input_error.hpp"
#include "semiex/output/gnuplot_script.hpp"
#include "semiex/output/output_file.hpp"
#include "semiex/output/process.hpp"

namespace semiex::detail {
namespace {

constexpr const char* gnuplot_missing =
    "plots need gnuplot, which is not on the PATH; on Debian, install it with "
    "'sudo apt-get install gnuplot-nox'";

/// Spaces, since a PDF indexes its contents by their offsets. False if no date shows.
bool blank_creation_date(std::string& pdf) {
  const std::size_t start = pdf.rfind("/CreationDate (");
  if (start != std::string::npos) {
    const std::size_t length = pdf.find(')', start) + 1 - start;
    pdf.replace(start, length, length, ' ');
  }
  return start != std::string::npos;
}

/// The image comes back on standard output, so no file name ever enters a script or a shell.
std::string draw(const Figure& figure, ImageFormat format, std::vector<std::string> command) {
  command.emplace_back("--default-settings");
  auto result = run_process(
      std::move(command), [&](std::FILE* script) { write_gnuplot_script(figure, format, script); });
  if (!result) {
    throw OutputError(gnuplot_missing);
  }
  if (result->status != 0 || result->output.empty()) {
    throw OutputError("gnuplot failed: " + result->errors);
  }
  return std::move(result->output);
}

}  // namespace

ImageFormat image_format(const std::filesystem::path& path) {
  std::string extension = path.extension().string();
  std::ranges::transform(extension, extension.begin(),
                         [](unsigned char c) { return static_cast<char>(std::tolower(c)); });
  if (extension == ".png") {
    return ImageFormat::png;
  }
  if (extension == ".svg" || extension == ".pdf") {
    return extension == ".svg" ? ImageFormat::svg : ImageFormat::pdf;
  }
  throw InputError("a plot's file name must end in .png, .svg or .pdf, unlike '" + path.string() +
                   "'");
}

void require_gnuplot(const std::vector<ImageFormat>& formats) {
  for (const ImageFormat format : formats) {
    const std::string terminal = terminal_name(format);
    const auto result =
        run_process({"gnuplot", "--default-settings", "-e", "set terminal " + terminal});
    if (!result) {
      throw OutputError(gnuplot_missing);
    }
    if (result->status != 0) {
      throw OutputError("this gnuplot lacks the terminal " + terminal +
                        "; install one that was built with cairo, such as Debian's gnuplot-nox");
    }
  }
}

std::string render(const Figure& figure, ImageFormat format) {
  std::string image = draw(figure, format, {"gnuplot"});
  if (format == ImageFormat::pdf && !blank_creation_date(image)) {
    // Cairo 1.18 compresses the date, unless it is told to compress nothing.
    image = draw(figure, format, {"env", "CAIRO_DEBUG_PDF=1", "gnuplot"});
    blank_creation_date(image);
  }
  return image;
}

}  // namespace semiex::detail
