#pragma once

#include <nlohmann/json.hpp>
#include <string>

namespace semiex::cli {

using Json = nlohmann::ordered_json;

/// A document in the one format there is so far.
inline Json json_document() { return {{"format", 1}}; }

/// A file name need not be UTF-8, and must not make the output fail.
inline std::string json_text(const Json& document) {
  return document.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace semiex::cli
