#pragma once

#include <cstdio>
#include <string>

#include "semiex/output/figure.hpp"

namespace semiex::detail {

/// What gnuplot calls the driver for this format.
std::string terminal_name(ImageFormat format);

/// Writes the commands and data that draw the figure to standard output, and closes `script`.
void write_gnuplot_script(const Figure& figure, ImageFormat format, std::FILE* script);

}  // namespace semiex::detail
