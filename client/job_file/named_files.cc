#include "client/job_file/named_files.h"

#include <fmt/core.h>
#include <glob.h>

#include <algorithm>
#include <memory>

#include "base/error.h"
#include "base/text.h"

namespace boresight::client {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kWildcards = "*?[";

// The matches are relative to the folder, whose own name is never read as a pattern.
std::vector<std::string> Match(const fs::path& folder, const std::string& pattern) {
  const std::string prefix = pattern.starts_with('/') ? "" : (folder / "").string();
  std::string escaped;
  for (const char c : prefix) {
    if (c == '\\' || kWildcards.find(c) != std::string_view::npos) escaped += '\\';
    escaped += c;
  }
  glob_t found = {};
  const std::unique_ptr<glob_t, void (*)(glob_t*)> release(&found, globfree);
  glob((escaped + pattern).c_str(), GLOB_NOSORT | GLOB_MARK, nullptr, &found);

  std::vector<std::string> names;
  for (size_t i = 0; i < found.gl_pathc; ++i) {
    const std::string_view path = found.gl_pathv[i];
    if (!path.ends_with('/')) names.emplace_back(path.substr(prefix.size()));
  }
  std::ranges::sort(names);  // glob's own order follows the locale.
  return names;
}

std::string_view SeparatorAdvice(const std::string& path) {
  return path.find('\\') == std::string::npos ? "" : " Separate folders with /, not \\.";
}

}  // namespace

v1::Input NamedFiles::AddFile(const Field& path) { return Add(path, path.Text()); }

std::vector<std::string> NamedFiles::List(const Field& path_or_pattern) const {
  const std::string text = path_or_pattern.Text();
  std::error_code absent;
  if (fs::is_directory(folder_ / text, absent)) {
    path_or_pattern.Fail(fmt::format("{} is a folder. Name a file, or several with {}.",
                                     base::Quoted(text),
                                     base::Quoted((fs::path(text) / "*.pcd").string())));
  }
  if (text.find_first_of(kWildcards) == std::string::npos || fs::exists(folder_ / text, absent)) {
    return {text};
  }
  std::vector<std::string> names = Match(folder_, text);
  if (names.empty()) {
    path_or_pattern.Fail(fmt::format("no file matches {}. Paths are relative to the job file.{}",
                                     base::Quoted((folder_ / text).string()),
                                     SeparatorAdvice(text)));
  }
  return names;
}

std::vector<v1::Input> NamedFiles::AddFiles(const Field& path_or_pattern) {
  std::vector<v1::Input> inputs;
  for (const std::string& name : List(path_or_pattern))
    inputs.push_back(Add(path_or_pattern, name));
  return inputs;
}

v1::Input NamedFiles::Add(const Field& field, const std::string& name) {
  try {
    return files_.emplace_back(DescribeFile(folder_ / name, name)).input;
  } catch (const base::Error& error) {
    field.Fail(fmt::format("{}{}", error.what(), SeparatorAdvice(name)));
  }
}

}  // namespace boresight::client
