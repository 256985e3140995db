#include "client/job_file/named_files.h"

#include <fmt/core.h>
#include <glob.h>

#include <algorithm>
#include <cctype>
#include <memory>
#include <set>

#include "base/error.h"
#include "base/messages.h"
#include "base/text.h"
#include "client/recording/recording.h"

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

bool Names(const fs::path& folder, const std::string& path_or_pattern) {
  std::error_code absent;
  return fs::exists(folder / path_or_pattern, absent) || !Match(folder, path_or_pattern).empty();
}

// Windows' backslashes part folders, unless the path means something as it is.
std::string PathOf(const fs::path& folder, const Field& field) {
  std::string path = field.Text();
  std::string slashed = path;
  std::ranges::replace(slashed, '\\', '/');
  return slashed != path && !Names(folder, path) && Names(folder, slashed) ? slashed : path;
}

// What a path that names nothing may owe to the system on which it was written.
std::string Advice(const fs::path& folder, const std::string& path) {
  if (path.find_first_of("\a\b\f\n\r\t\v") != std::string::npos)
    return R"( Between " and ", a backslash starts an escape. Separate folders with /.)";
  if (path.find('\\') != std::string::npos) return " Separate folders with /, not \\.";
  if (path.find('[') != std::string::npos || Names(folder, path)) return "";
  std::string any_case;
  for (const unsigned char c : path) {
    any_case += std::isalpha(c) != 0 ? fmt::format("[{:c}{:c}]", std::tolower(c), std::toupper(c))
                                     : std::string(1, c);
  }
  const std::vector<std::string> names = Match(folder, any_case);
  return names.empty() ? ""
                       : fmt::format(" Letter case matters: there is {}.", base::Quoted(names[0]));
}

}  // namespace

v1::Input NamedFiles::AddFile(const Field& path) { return Add(path, PathOf(folder_, path)); }

std::vector<std::string> NamedFiles::List(const Field& path_or_pattern) const {
  const std::string text = PathOf(folder_, path_or_pattern);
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
                                     Advice(folder_, text)));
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
    CheckReadable(folder_ / name);
    if (!recording::IsRecording(folder_ / name)) return Add(DescribeFile(folder_ / name, name));
  } catch (const base::Error& error) {
    field.Fail(fmt::format("{}{}", error.what(), Advice(folder_, name)));
  }
  field.Fail(
      fmt::format("{} is a recording. Name it under 'recording', with a topic for each sensor.",
                  base::Quoted(name)));
}

std::vector<LocalFile> NamedFiles::NeededBy(const v1::JobSpec& spec) const {
  std::set<std::string> hashes;
  for (const v1::Input* input : base::InputsOf(spec)) hashes.insert(input->sha256());
  std::vector<LocalFile> needed = files_;
  std::erase_if(needed,
                [&](const LocalFile& file) { return !hashes.contains(file.input.sha256()); });
  return needed;
}

std::vector<fs::path> NamedFiles::Locate(const Field& path_or_pattern) const {
  std::error_code absent;
  if (fs::is_directory(folder_ / PathOf(folder_, path_or_pattern), absent))
    return {folder_ / PathOf(folder_, path_or_pattern)};
  std::vector<fs::path> paths;
  for (const std::string& name : List(path_or_pattern)) {
    try {
      CheckReadable(paths.emplace_back(folder_ / name));
    } catch (const base::Error& error) {
      path_or_pattern.Fail(fmt::format("{}{}", error.what(), Advice(folder_, name)));
    }
  }
  return paths;
}

}  // namespace boresight::client
