#include "core/exports/spelling.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <sstream>

namespace boresight::exports {
namespace {

bool IsLetter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }
bool IsDigit(char c) { return c >= '0' && c <= '9'; }
bool IsAscii(char c) { return static_cast<unsigned char>(c) < 0x80; }

std::string Lower(std::string text) {
  for (char& c : text) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return text;
}

// Replaces the characters that end a line in some reader, or that XML or YAML forbids.
std::string WithoutControls(std::string text, char replacement) {
  std::ranges::replace_if(
      text, [](char c) { return IsAscii(c) && (c < ' ' || c == '\x7f'); }, replacement);
  for (const std::string_view code : {"\u0085", "\u2028", "\u2029", "\ufeff", "\ufffe", "\uffff"}) {
    for (size_t at = text.find(code); at != std::string::npos; at = text.find(code, at))
      text.replace(at, code.size(), 1, replacement);
  }
  return text;
}

std::string SafeFrame(const std::string& name) {
  std::string safe;
  for (const char c : WithoutControls(name, '_')) {
    const bool kept = IsLetter(c) || IsDigit(c) || !IsAscii(c) ||
                      (!safe.empty() && (c == '-' || c == '.' || c == '/'));
    // tf2 refuses the leading slash that ROS 1 allowed.
    if (c != '/' || kept) safe += kept ? c : '_';
  }
  return safe.empty() ? "sensor" : safe;
}

std::string SafeKey(const std::string& name) {
  std::string safe;
  for (const char c : name) {
    if (IsLetter(c) || IsDigit(c) || c == '-') {
      safe += c;
    } else if (!safe.ends_with('_')) {
      safe += '_';
    }
  }
  return !safe.empty() && IsLetter(safe.front()) && safe != "_" ? safe : "sensor" + safe;
}

std::vector<std::string> Distinct(const std::vector<std::string>& names,
                                  std::string (*make_safe)(const std::string&), bool ignore_case) {
  std::set<std::string> taken;
  const auto take = [&](const std::string& name) {
    return taken.insert(ignore_case ? Lower(name) : name).second;
  };
  std::vector<std::string> chosen(names.size());
  for (size_t i = 0; i < names.size(); ++i) {
    if (make_safe(names[i]) == names[i] && take(names[i])) chosen[i] = names[i];
  }
  for (size_t i = 0; i < names.size(); ++i) {
    if (!chosen[i].empty()) continue;
    const std::string stem = chosen[i] = make_safe(names[i]);
    for (int n = 2; !take(chosen[i]); ++n) chosen[i] = fmt::format("{}_{}", stem, n);
  }
  return chosen;
}

}  // namespace

std::vector<std::string> FrameNames(const std::vector<std::string>& names) {
  return Distinct(names, SafeFrame, /*ignore_case=*/false);
}

std::vector<std::string> KeyNames(const std::vector<std::string>& names) {
  return Distinct(names, SafeKey, /*ignore_case=*/true);
}

std::string YamlText(const std::string& frame) {
  const std::set<std::string> words = {"y", "n", "yes", "no", "on", "off", "true", "false", "null"};
  return IsLetter(frame.front()) && !words.contains(Lower(frame)) ? frame : '"' + frame + '"';
}

std::string JsonText(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : WithoutControls(std::string(text), ' ')) {
    if (c == '"' || c == '\\') quoted += '\\';
    // An XML comment may not have two hyphens in a row.
    quoted += c == '-' && quoted.back() == '-' ? std::string("\\u002d") : std::string(1, c);
  }
  return quoted + '"';
}

std::string Exact(double value) {
  std::string text = fmt::to_string(value + 0.0);
  if (text.find('.') == std::string::npos) text.insert(std::min(text.find('e'), text.size()), ".0");
  return text;
}

std::string Exact(const std::vector<double>& values, std::string_view separator) {
  std::vector<std::string> words;
  for (const double value : values) words.push_back(Exact(value));
  return fmt::to_string(fmt::join(words, separator));
}

std::string Rounded(double value) {
  std::string text = fmt::format("{:.12f}", value);
  text.erase(std::max(text.find_last_not_of('0'), text.find('.') + 1) + 1);
  return text == "-0.0" ? "0.0" : text;
}

std::string Rounded(const Eigen::MatrixXd& values, std::string_view separator) {
  std::vector<std::string> words;
  for (int row = 0; row < values.rows(); ++row) {
    for (int column = 0; column < values.cols(); ++column)
      words.push_back(Rounded(values(row, column)));
  }
  return fmt::to_string(fmt::join(words, separator));
}

Eigen::Quaterniond QuaternionOf(const Pose& pose) {
  Eigen::Quaterniond rotation(pose.linear());
  if (rotation.w() < 0) rotation.coeffs() *= -1;
  return rotation;
}

std::string Wrapped(std::string_view prefix, std::string text) {
  constexpr size_t kWidth = 100;
  std::istringstream words(WithoutControls(std::move(text), ' '));
  std::string lines;
  std::string line(prefix);
  for (std::string word; words >> word;) {
    if (line.size() > prefix.size() && line.size() + word.size() >= kWidth) {
      lines += line + "\n";
      line = std::string(prefix) + "  ";
    }
    line += " " + word;
  }
  return lines + line + "\n";
}

}  // namespace boresight::exports
