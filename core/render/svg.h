#pragma once

#include <string>

namespace boresight {

// Escapes text for use as the content of an SVG element.
inline std::string SvgText(const std::string& text) {
  std::string escaped;
  for (const char letter : text) {
    if (letter == '<' || letter == '>' || letter == '&') {
      escaped += "&#" + std::to_string(letter) + ";";
    } else {
      escaped += static_cast<unsigned char>(letter) < ' ' ? ' ' : letter;
    }
  }
  return escaped;
}

}  // namespace boresight
