#include "core/formats/text.h"

#include <fmt/format.h>
#include <utf8.h>

#include <algorithm>
#include <charconv>
#include <cstdint>

#include "core/sensors/input_error.h"

namespace boresight {
namespace {

constexpr std::string_view kBlanks = " \t\r\n\x1a";  // 0x1a ends some DOS files.

}  // namespace

std::string DecodeText(std::string_view bytes) {
  if (bytes.starts_with("\xEF\xBB\xBF")) return std::string(bytes.substr(3));
  const bool marked = bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF");
  const bool alternating = bytes.size() >= 4 && (bytes[0] == 0) != (bytes[1] == 0) &&
                           (bytes[0] == 0) == (bytes[2] == 0) && (bytes[1] == 0) == (bytes[3] == 0);
  if (!marked && !alternating) return std::string(bytes);

  const size_t low = bytes[0] == '\xFE' || bytes[0] == 0 ? 1 : 0;
  std::u16string wide;
  for (size_t i = marked ? 2 : 0; i + 1 < bytes.size(); i += 2) {
    wide += static_cast<char16_t>(static_cast<uint8_t>(bytes[i + 1 - low]) << 8 |
                                  static_cast<uint8_t>(bytes[i + low]));
  }
  std::string text;
  try {
    utf8::utf16to8(wide.begin(), wide.end(), std::back_inserter(text));
  } catch (const utf8::exception&) {
    return std::string(bytes);  // Not text after all.
  }
  return text;
}

std::optional<std::string_view> LineReader::Next() {
  if (rest_.empty()) return std::nullopt;
  const std::string_view line(
      rest_.begin(), std::ranges::find_if(rest_, [](char c) { return c == '\n' || c == '\r'; }));
  rest_.remove_prefix(line.size());
  if (rest_.starts_with('\r')) rest_.remove_prefix(1);
  if (rest_.starts_with('\n')) rest_.remove_prefix(1);
  ++number_;
  return line;
}

std::string_view Trim(std::string_view text) {
  const size_t first = text.find_first_not_of(kBlanks);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(kBlanks) + 1 - first);
}

std::string Lowercase(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter += 'a' - 'A';
  }
  return lower;
}

std::string LettersAndDigits(std::string_view name) {
  std::string plain = Lowercase(name);
  std::erase_if(plain, [](char c) { return !(c >= 'a' && c <= 'z') && !(c >= '0' && c <= '9'); });
  return plain;
}

std::vector<std::string_view> SplitWords(std::string_view line) {
  std::vector<std::string_view> words;
  for (line = Trim(line); !line.empty(); line = Trim(line.substr(words.back().size()))) {
    words.push_back(line.substr(0, line.find_first_of(kBlanks)));
  }
  return words;
}

std::optional<double> ParseNumber(std::string_view text) {
  constexpr std::string_view kTypesetMinus = "\u2212";
  if (text.starts_with(kTypesetMinus))
    return ParseNumber("-" + std::string(text.substr(kTypesetMinus.size())));
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

size_t ParseCount(std::string_view text, std::string_view what) {
  uint32_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) {
    throw InputError(fmt::format("{} is '{}', which is not a count; export the file again", what,
                                 Excerpt(text)));
  }
  return value;
}

std::string Excerpt(std::string_view text) {
  constexpr size_t kLength = 60;
  const std::string head(text.substr(0, kLength));
  std::string excerpt;
  for (char32_t code : utf8::utf8to32(utf8::replace_invalid(head, '?'))) {
    // Replace control characters, and invisible spaces and direction marks.
    if (code < ' ' || (code > '~' && code <= 0xA0) || (code >= 0x2000 && code < 0x2070))
      code = code == '\t' ? ' ' : '?';
    utf8::append(code, excerpt);
  }
  return text.size() > kLength ? excerpt + "..." : excerpt;
}

}  // namespace boresight
