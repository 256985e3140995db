#include "base/text.h"

#include <fmt/core.h>
#include <utf8.h>

#include <algorithm>

namespace boresight::base {
namespace {

bool IsControl(char32_t code) {
  return code < 0x20 || (code >= 0x7f && code < 0xa0) ||  // C0, DEL and C1.
         (code >= 0x2028 && code <= 0x202e) ||            // Line breaks, direction overrides.
         (code >= 0x2066 && code <= 0x2069);              // Direction isolates.
}

}  // namespace

bool IsUtf8(std::string_view text) { return utf8::is_valid(text.begin(), text.end()); }

std::string Printable(std::string_view text) {
  std::string printable;
  for (auto next = text.begin(); next != text.end();) {
    const auto invalid = utf8::find_invalid(next, text.end());
    while (next != invalid) {
      const auto start = next;
      const uint32_t code = utf8::next(next, invalid);
      if (!IsControl(code)) {
        printable.append(start, next);
      } else if (code < 0x80) {
        printable += fmt::format("\\x{:02x}", code);
      } else {
        printable += fmt::format("\\u{:04x}", code);
      }
    }
    if (next != text.end()) printable += fmt::format("\\x{:02x}", static_cast<uint8_t>(*next++));
  }
  return printable;
}

std::string Quoted(std::string_view text) { return "'" + Printable(text) + "'"; }

std::string Lowercase(std::string text) {
  for (char& c : text) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return text;
}

bool IsPlainFileName(std::string_view name) {
  return !name.empty() && name.front() != '.' && std::ranges::all_of(name, [](char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '-' ||
           c == '_' || c == '.';
  });
}

}  // namespace boresight::base
