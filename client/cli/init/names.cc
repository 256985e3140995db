#include "client/cli/init/names.h"

#include <fmt/format.h>
#include <fnmatch.h>

#include <algorithm>
#include <cctype>
#include <cstring>
#include <filesystem>
#include <regex>

#include "base/text.h"

namespace boresight::cli {
namespace {

constexpr const char* kDigits = "0123456789";

bool IsDigit(unsigned char c) { return std::isdigit(c) != 0; }

std::vector<std::string> WordsOf(const std::string& text) {
  std::vector<std::string> words(1);
  for (const char c : text) {
    if (static_cast<unsigned char>(c) >= 0x80 || std::isalnum(c) != 0) {
      words.back() += c;
    } else if (!words.back().empty()) {
      words.emplace_back();
    }
  }
  if (words.back().empty()) words.pop_back();
  return words;
}

}  // namespace

std::string FolderOf(const std::string& path) { return path.substr(0, path.rfind('/') + 1); }
std::string StemOf(const std::string& path) { return std::filesystem::path(path).stem(); }
bool HasDigit(const std::string& text) { return text.find_first_of(kDigits) != std::string::npos; }

bool NamesAShot(const std::string& name) {
  static const std::regex shot(R"((shot|pose|scene|take|position)?[-_ ]?\d+)");
  return std::regex_match(Lowercase(name), shot);
}

std::string Skeleton(const std::string& stem) {
  static const std::regex sensor(R"((cam|camera|lidar|laser|scanner)[-_ ]?\d\d?(?![\d.]))");
  static const std::regex number(R"(\d+)");
  const auto blank = [&](const std::string& text) { return std::regex_replace(text, number, "#"); };
  const std::string lower = Lowercase(stem);
  std::smatch match;
  if (!std::regex_search(lower, match, sensor)) return blank(stem);
  const std::string before = stem.substr(0, match.position());
  const std::string after = stem.substr(match.position() + match.length());
  // In `shot1-lidar-0` the last number counts frames.
  const bool is_last_apart =
      !HasDigit(after) && match.str().find_first_of("-_ ") != std::string::npos;
  if (!HasDigit(before + after) || is_last_apart) return blank(stem);
  return blank(before) + stem.substr(match.position(), match.length()) + blank(after);
}

std::optional<std::string> BeforeFrameNumber(const std::string& path) {
  static const std::regex flat(R"((.*(shot|pose|scene|take)[-_ ]?\d+([-_ ].*)?[-_ ])\d+\.\w+)");
  const std::string lower = Lowercase(path);
  if (std::smatch match; std::regex_match(lower, match, flat))
    return path.substr(0, match.length(1));
  const std::filesystem::path folder = std::filesystem::path(path).parent_path();
  if (folder.has_parent_path() && NamesAShot(folder.filename())) return FolderOf(path);
  return std::nullopt;
}

std::string WithoutLastNumber(const std::string& stem) {
  static const std::regex last(R"((^|[-_ .])\d[-_ .\d]*$|\d{3}[-_ .\d]*$)");
  return std::regex_replace(stem, last, "");
}

std::string SensorNameIn(const std::string& text) {
  static const std::regex empty(
      R"((shot|pose|scene|take|frame)s?\d*|(im(g|age)|photo|picture|png|jpe?g|pcd|ply|csv|point|)"
      R"((point)?cloud|scan|capture|data|raw|full|orig)s?)");
  std::vector<std::string> kept;
  bool after_shot = false;
  for (const std::string& word : WordsOf(text)) {
    const bool is_number = word.find_first_not_of(kDigits) == std::string::npos;
    const bool says_nothing = std::regex_match(Lowercase(word), empty) || (is_number && after_shot);
    after_shot = NamesAShot(word + "1") && !HasDigit(word);
    if (!says_nothing && std::ranges::count(kept, word) == 0) kept.push_back(word);
  }
  // Numbers before the first word are a date or an index.
  const auto first = std::ranges::find_if(kept, [](const std::string& word) {
    return word.find_first_not_of(kDigits) != std::string::npos;
  });
  return fmt::to_string(fmt::join(first == kept.end() ? kept.begin() : first, kept.end(), "_"));
}

bool Mentions(const std::string& path, const std::string& name) {
  const std::vector<std::string> words = WordsOf(Lowercase(name));
  const std::vector<std::string> all = WordsOf(Lowercase(path));
  return !std::ranges::search(all, words).empty();
}

std::optional<std::string> PatternOf(const std::vector<std::string>& paths, const Survey& survey) {
  std::string start = paths.front();
  std::string end = paths.front();
  for (const std::string& path : paths) {
    start.erase(std::ranges::mismatch(start, path).in1, start.end());
    end.erase(end.begin(),
              std::mismatch(end.rbegin(), end.rend(), path.rbegin(), path.rend()).first.base());
  }
  if (paths.size() == 1) return EscapePattern(start);
  // Whole numbers vary, so that the pattern also fits files that are yet to come.
  while (!start.empty() && IsDigit(start.back())) start.pop_back();
  end.erase(0, end.find_first_not_of(kDigits));
  for (const char* wildcard : {"*", "[0-9]*"}) {
    std::string pattern = EscapePattern(start) + wildcard + EscapePattern(end);
    std::vector<std::string> matched;
    for (const CaptureFile& file : survey.captures) {
      if (fnmatch(pattern.c_str(), file.path.c_str(), FNM_PATHNAME) == 0)
        matched.push_back(file.path);
    }
    if (matched == paths && base::IsUtf8(pattern)) return pattern;
  }
  return std::nullopt;
}

bool IsBefore(const std::string& a, const std::string& b) {
  return strverscmp(a.c_str(), b.c_str()) < 0;
}

std::string EscapePattern(const std::string& text) {
  std::string escaped;
  for (const char c : text) {
    if (c == '*' || c == '?' || c == '[' || c == '\\') {
      escaped += c == '\\' ? R"(\\)" : fmt::format("[{}]", c);
    } else {
      escaped += c;
    }
  }
  return escaped;
}

}  // namespace boresight::cli
