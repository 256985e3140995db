#include "client/job_file/no_break_spaces.h"

#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <array>
#include <sstream>
#include <string_view>

namespace boresight::client {
namespace {

constexpr std::array<std::string_view, 4> kOddSpaces = {"\u00a0", "\u2007", "\u2009", "\u202f"};

// With a plain space, YAML would have trimmed this unquoted text, or split it.
bool HasMisplacedSpace(const std::string& text) {
  return std::ranges::any_of(kOddSpaces, [&](std::string_view odd) {
    const std::string space(odd);
    return text.starts_with(space) || text.ends_with(space) || text.starts_with("-" + space) ||
           text.find(":" + space) != std::string::npos ||
           text.find(space + "#") != std::string::npos;
  });
}

bool IsValidYaml(const std::string& text) {
  try {
    YAML::Load(text);
    return true;
  } catch (const YAML::Exception&) {
    return false;
  }
}

}  // namespace

std::string WithPlainSpaces(const std::string& text) {
  std::string plain;
  for (std::string_view rest = text; !rest.empty();) {
    const auto odd = std::ranges::find_if(
        kOddSpaces, [&](std::string_view space) { return rest.starts_with(space); });
    plain += odd == kOddSpaces.end() ? rest.front() : ' ';
    rest.remove_prefix(odd == kOddSpaces.end() ? 1 : odd->size());
  }
  return plain;
}

std::optional<int> MisplacedNoBreakSpaceLine(const YAML::Node& document) {
  if (document.IsScalar()) {
    const bool is_quoted = document.Tag() == "!";
    if (is_quoted || !HasMisplacedSpace(document.Scalar())) return std::nullopt;
    return document.Mark().line + 1;
  }
  for (const auto& entry : document) {
    auto line = MisplacedNoBreakSpaceLine(document.IsMap() ? entry.first : YAML::Node(entry));
    if (!line && document.IsMap()) line = MisplacedNoBreakSpaceLine(entry.second);
    if (line) return line;
  }
  return std::nullopt;
}

std::optional<int> BreakingNoBreakSpaceLine(const std::string& text, int error_line) {
  std::optional<int> nearest;
  std::istringstream lines(text);
  int number = 1;
  for (std::string line; std::getline(lines, line); ++number) {
    const std::string before_comment = line.substr(0, line.find('#'));
    if (WithPlainSpaces(before_comment) != before_comment && (!nearest || number <= error_line))
      nearest = number;
  }
  return nearest && IsValidYaml(WithPlainSpaces(text)) ? nearest : std::nullopt;
}

}  // namespace boresight::client
