#pragma once

#include <cstdio>

#include "semiex/io/figure.hpp"

namespace semiex::detail {

/// Writes the commands and data that draw the figure to standard output, and closes `script`.
void write_gnuplot_script(const Figure& figure, ImageFormat format, std::FILE* script);

}  // namespace semiex::detail
