#pragma once

// What nearly every file needs, parsed once. A file still includes what it uses.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <filesystem>
#include <set>
#include <unordered_map>
#include <unordered_set>
#include <variant>

#include "semiex/compiled/instances.hpp"
