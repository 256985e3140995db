#include "client/cli/init/survey.h"

#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <sstream>

#include "base/descriptor.h"
#include "base/error.h"
#include "base/text.h"

namespace boresight::cli {
namespace {

namespace fs = std::filesystem;
using Words = std::initializer_list<std::string_view>;

bool IsOneOf(std::string_view word, Words words) { return std::ranges::count(words, word) > 0; }

bool HoldsAny(const std::string& text, Words words) {
  return std::ranges::any_of(words,
                             [&](auto word) { return text.find(word) != std::string::npos; });
}

// In lower case, and without the zeros of UTF-16.
std::string Head(const fs::path& file) {
  std::string head = base::Descriptor::Open(file, O_RDONLY).Read(16 << 10);
  std::erase(head, '\0');
  return Lowercase(std::move(head));
}

// For each line that starts with a number, how many cells it has.
std::vector<int> RowWidths(const std::string& head) {
  std::vector<int> widths;
  std::istringstream lines(head);
  for (std::string line; std::getline(lines, line);) {
    const size_t start = line.find_first_not_of(" \t\"+-.");
    if (start == std::string::npos || std::isdigit(static_cast<unsigned char>(line[start])) == 0)
      continue;
    // Beside semicolons, commas are decimal.
    std::ranges::replace(line, line.find(';') == std::string::npos ? ',' : ';', ' ');
    std::istringstream cells(line);
    widths.push_back(
        static_cast<int>(std::distance(std::istream_iterator<std::string>(cells), {})));
  }
  return widths;
}

// Returns whether it is of any use.
bool ClassifyText(const fs::path& file, const std::string& path, bool expects_tables,
                  Survey& survey) {
  constexpr size_t kLeastPoints = 50;
  const std::string head = Head(file);
  const std::string extension = Lowercase(file.extension());
  if (HoldsAny(head, {"targets:", "\"targets\"", "shots:"})) return true;  // A job file.
  if (HoldsAny(head, {"camera_matrix", "cameramatrix", "camera matrix", "distortion_co", "p_rect_0",
                      "r0_rect", "direct mapping"}) ||
      (HoldsAny(head, {"fx", "intrinsic"}) &&
       (extension != ".json" || HoldsAny(Lowercase(path), {"cal", "cam", "intr"})))) {
    survey.intrinsics.push_back(path);
    return true;
  }
  if (!IsOneOf(extension, {".csv", ".txt", ".dat", ".tsv", ".asc"})) return false;
  const std::vector<int> widths = RowWidths(head);
  const int width = widths.empty() ? 0 : widths[widths.size() / 2];
  std::string header = head.substr(0, head.find('\n'));
  std::erase_if(header, [](unsigned char c) { return std::isalpha(c) == 0; });
  if (HoldsAny(header, {"angle"}) && HoldsAny(header, {"range"}) && width >= 2 && width <= 3) {
    survey.captures.push_back({path, kScanner});
  } else if (expects_tables) {
    survey.tables.push_back(path);
  } else if (width >= 2 && (widths.size() >= kLeastPoints || header.starts_with("xyz"))) {
    survey.captures.push_back({path, width == 2 ? kScanner : kLidar});
  } else {
    return false;
  }
  return true;
}

bool Classify(const fs::path& file, const std::string& path, bool expects_tables, Survey& survey) {
  const std::string extension = Lowercase(file.extension());
  if (IsOneOf(extension, {".png", ".jpg", ".jpeg", ".tif", ".tiff", ".bmp", ".pgm", ".ppm"})) {
    survey.captures.push_back({path, kCamera});
  } else if (IsOneOf(extension, {".pcd", ".ply", ".xyz", ".pts", ".bin"})) {
    survey.captures.push_back({path, kLidar});
  } else {
    return IsOneOf(extension,
                   {".yaml", ".yml", ".json", ".xml", ".csv", ".txt", ".dat", ".tsv", ".asc"}) &&
           ClassifyText(file, path, expects_tables, survey);
  }
  return true;
}

std::vector<std::string> ListFiles(const fs::path& folder, Survey& survey) {
  constexpr int kDeepest = 4;
  std::vector<std::string> paths;
  for (fs::recursive_directory_iterator
           entry(folder, fs::directory_options::follow_directory_symlink |
                             fs::directory_options::skip_permission_denied),
       end;
       entry != end; ++entry) {
    const std::string name = entry->path().filename();
    const std::string path = entry->path().lexically_relative(folder);
    std::error_code broken;
    if (name.starts_with('.') || name == "__MACOSX") {
      entry.disable_recursion_pending();
    } else if (entry->is_regular_file(broken)) {
      paths.push_back(path);
    } else if (entry->is_directory(broken) &&
               (entry.depth() == kDeepest || fs::exists(entry->path() / "plan.svg", broken))) {
      survey.notes.push_back(
          fmt::format("The folder {} is passed over: it {}.", base::Quoted(path),
                      entry.depth() == kDeepest ? "lies too deep" : "holds a result's pictures"));
      entry.disable_recursion_pending();
    }
  }
  std::ranges::sort(paths);
  return paths;
}

}  // namespace

Survey SurveyFolder(const fs::path& folder, bool expects_tables) {
  constexpr size_t kMostNamed = 5;
  Survey survey;
  std::vector<std::string> unused;
  try {
    for (const std::string& path : ListFiles(folder, survey)) {
      if (base::Printable(path) != path) {
        survey.notes.push_back(fmt::format("{} has a name that a job file cannot hold. Rename it.",
                                           base::Quoted(path)));
      } else if (!Classify(folder / path, path, expects_tables, survey)) {
        unused.push_back(base::Quoted(path));
      }
    }
  } catch (const std::system_error& error) {
    throw base::Error(
        v1::ERROR_REASON_INVALID_INPUT,
        fmt::format("cannot look through {} ({}). Name a readable folder of captures.",
                    base::Quoted(folder.string()), error.code().message()));
  }
  if (unused.size() > kMostNamed) {
    unused[kMostNamed] = fmt::format("and {} more", unused.size() - kMostNamed);
    unused.resize(kMostNamed + 1);
  }
  if (!unused.empty())
    survey.notes.push_back(fmt::format("Not taken for captures: {}.", fmt::join(unused, ", ")));
  return survey;
}

}  // namespace boresight::cli
