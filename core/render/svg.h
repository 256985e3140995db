#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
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

inline std::string SvgLabel(double x, double y, const std::string& text,
                            const char* anchor = "middle") {
  return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}">{}</text>)", x, y, anchor,
                     SvgText(text));
}

// A whole file, 800 px wide, with a title bar that is 40 px high.
inline std::string SvgChart(const std::string& title, int height_px, const std::string& content) {
  return fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="800" height="{0}" viewBox="0 0 800 {0}" font-family="sans-serif" font-size="14">
<rect width="800" height="{0}" fill="white"/><rect width="800" height="40" fill="#f1f3f5"/>{1}
{2}
</svg>
)",
      height_px, SvgLabel(12, 25, title, "start"), content);
}

// For the end of an axis: the smallest number of the form 1, 2 or 5 times a power of ten that is at
// least `value`.
inline double RoundUp(double value) {
  const double power = std::pow(10, std::floor(std::log10(std::max(value, 1e-6))));
  for (const double factor : {1, 2, 5}) {
    if (factor * power >= value) return factor * power;
  }
  return 10 * power;
}

}  // namespace boresight
