#include "client/cli/files.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <system_error>

#include "base/descriptor.h"
#include "base/error.h"
#include "base/text.h"

namespace boresight::cli {

void Save(const std::filesystem::path& path, std::string_view text) {
  try {
    base::WriteFile(path, text);
  } catch (const std::system_error& error) {
    throw base::Error(v1::ERROR_REASON_INVALID_REQUEST,
                      fmt::format("cannot write {} ({}). Choose another place.",
                                  base::Quoted(path.string()), error.code().message()));
  }
}

std::string ShellWord(const std::string& text) {
  const auto is_plain = [](unsigned char c) {
    return std::isalnum(c) != 0 || std::string_view("_-./:=").find(c) != std::string_view::npos;
  };
  if (!text.empty() && std::ranges::all_of(text, is_plain)) return text;
  std::string word = "'";
  for (const char c : text) word += c == '\'' ? R"('\'')" : std::string(1, c);
  return word + "'";
}

}  // namespace boresight::cli
