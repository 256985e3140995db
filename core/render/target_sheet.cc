#include "core/render/target_sheet.h"

#include <fmt/format.h>
#include <hpdf.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <stdexcept>

#include "core/inputs/require.h"
#include "core/render/svg.h"
#include "core/targets/prints.h"

namespace boresight {
namespace {

constexpr double kSheetMarginM = 0.01;
constexpr double kCuttingLineM = 0.0002;
constexpr double kLetterWidth = 0.61;  // In a monospaced font, of its size.

// A page in metres, with y up from its bottom left corner.
struct SheetPage {
  Vector2 size_m;
  BoardLayout layout;  // Its black includes the scale bar's.
  std::vector<std::pair<Vector2, std::string>> text = {};
  double font_m = 0;
};

// Letters outside ASCII are escaped as YAML does, since the PDF's built-in font lacks them.
std::string AsYamlKey(const std::string& name) {
  const auto is_plain = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
  if (!name.empty() && std::ranges::all_of(name, is_plain)) return name;
  std::string quoted = "\"";
  for (size_t i = 0; i < name.size(); ++i) {
    uint32_t code = static_cast<unsigned char>(name[i]);
    const int more = code >= 0xF0 ? 3 : code >= 0xE0 ? 2 : code >= 0xC0 ? 1 : 0;
    if (more > 0) code &= 0x3FU >> more;
    for (int k = 0; k < more && i + 1 < name.size(); ++k) code = code << 6 | (name[++i] & 0x3FU);
    quoted += code >= ' ' && code < 0x7F && code != '"' && code != '\\'
                  ? std::string(1, static_cast<char>(code))
                  : fmt::format("\\U{:08X}", code);
  }
  return quoted + "\"";
}

// Breaks a line after commas, which YAML allows inside brackets.
void AddWrapped(std::string line, std::vector<std::string>& lines) {
  constexpr size_t kColumns = 100;
  for (size_t comma = 0;
       line.size() > kColumns && (comma = line.rfind(", ", kColumns)) != std::string::npos;) {
    lines.push_back(line.substr(0, comma + 1));
    line = "     " + line.substr(comma + 1);
  }
  lines.push_back(line);
}

SheetPage Compose(const BoardLayout& layout, const std::vector<std::string>& lines) {
  Eigen::AlignedBox2d bounds_m;
  for (const Vector2& vertex_m : layout.outline_m) bounds_m.extend(vertex_m);
  for (const Eigen::AlignedBox2d& black_m : layout.black_m) bounds_m.extend(black_m);
  const double width_m = bounds_m.sizes().x();
  const double step_m = width_m >= 0.5 ? 0.1 : 0.01;
  const int steps = std::clamp(static_cast<int>(width_m / step_m), 1, 10);

  SheetPage page{.size_m = {}, .layout = layout};
  std::vector<std::string> caption = {
      fmt::format("Print at 100%. The bar must measure {:g} mm. Cut along the thin lines.",
                  1000 * steps * step_m)};
  caption.insert(caption.end(), lines.begin(), lines.end());
  const auto columns =
      static_cast<double>(std::ranges::max(caption, {}, &std::string::size).size());
  page.font_m = std::min(0.005, width_m / (kLetterWidth * columns));
  double y_m = kSheetMarginM;
  for (auto line = caption.rbegin(); line != caption.rend(); ++line, y_m += 1.3 * page.font_m)
    page.text.emplace_back(Vector2(kSheetMarginM, y_m), *line);

  const Vector2 shift_m = Vector2(kSheetMarginM, y_m + 0.004 + kSheetMarginM) - bounds_m.min();
  for (Vector2& vertex_m : page.layout.outline_m) vertex_m += shift_m;
  for (Vector2& centre_m : page.layout.holes.at_m) centre_m += shift_m;
  for (Eigen::AlignedBox2d& black_m : page.layout.black_m) black_m.translate(shift_m);
  for (int i = 0; i < steps; ++i) {
    const Vector2 corner_m(kSheetMarginM + i * step_m, y_m + 0.002 * (i % 2));
    page.layout.black_m.emplace_back(corner_m, corner_m + Vector2(step_m, 0.002));
  }
  page.size_m = (bounds_m.max() + shift_m).array() + kSheetMarginM;
  return page;
}

// All the black is one path, so that no seams show between its rectangles.
std::string SheetAsSvg(const SheetPage& page) {
  const Vector2 size_mm = 1000 * page.size_m;
  const auto at = [&](const Vector2& place_m) {
    return Vector2(1000 * place_m.x(), size_mm.y() - 1000 * place_m.y());
  };
  std::string svg = fmt::format(
      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0:.3f}mm\" height=\"{1:.3f}mm\" "
      "viewBox=\"0 0 {0:.3f} {1:.3f}\">\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n"
      "<path d=\"",
      size_mm.x(), size_mm.y());
  for (const Eigen::AlignedBox2d& black_m : page.layout.black_m) {
    const Vector2 from = at(black_m.min());
    const Vector2 to = at(black_m.max());
    svg += fmt::format("M{0:.3f} {1:.3f}H{2:.3f}V{3:.3f}H{0:.3f}Z\n", from.x(), from.y(), to.x(),
                       to.y());
  }
  svg += fmt::format(
      "\"/>\n<g fill=\"none\" stroke=\"#999\" stroke-width=\"{:g}\">\n<polygon points=\"",
      1000 * kCuttingLineM);
  for (const Vector2& vertex_m : page.layout.outline_m)
    svg += fmt::format("{:.3f},{:.3f} ", at(vertex_m).x(), at(vertex_m).y());
  svg += "\"/>\n";
  for (const Vector2& centre_m : page.layout.holes.at_m) {
    svg += fmt::format("<circle cx=\"{:.3f}\" cy=\"{:.3f}\" r=\"{:.3f}\"/>\n", at(centre_m).x(),
                       at(centre_m).y(), 500 * page.layout.holes.diameter_m);
  }
  svg +=
      fmt::format("</g>\n<g font-family=\"monospace\" font-size=\"{:.3f}\">\n", 1000 * page.font_m);
  for (const auto& [place_m, line] : page.text) {
    svg += fmt::format("<text x=\"{:.3f}\" y=\"{:.3f}\" xml:space=\"preserve\">{}</text>\n",
                       at(place_m).x(), at(place_m).y(), SvgText(line));
  }
  return svg + "</g>\n</svg>\n";
}

std::string SheetAsPdf(const SheetPage& page) {
  constexpr double kLargestPageM = 5.08;
  Require(page.size_m.maxCoeff() <= kLargestPageM, "format",
          fmt::format("a PDF's page is at most {} m long; use svg", kLargestPageM));
  const auto points = [](double length_m) { return static_cast<float>(length_m * 72 / 0.0254); };
  const std::unique_ptr<std::remove_pointer_t<HPDF_Doc>, decltype(&HPDF_Free)> document(
      HPDF_New(nullptr, nullptr), HPDF_Free);
  if (!document) throw std::bad_alloc();
  HPDF_SetCompressionMode(document.get(), HPDF_COMP_ALL);
  HPDF_Page sheet = HPDF_AddPage(document.get());
  HPDF_Page_SetWidth(sheet, points(page.size_m.x()));
  HPDF_Page_SetHeight(sheet, points(page.size_m.y()));
  for (const Eigen::AlignedBox2d& black_m : page.layout.black_m) {
    HPDF_Page_Rectangle(sheet, points(black_m.min().x()), points(black_m.min().y()),
                        points(black_m.sizes().x()), points(black_m.sizes().y()));
  }
  HPDF_Page_Fill(sheet);

  HPDF_Page_SetGrayStroke(sheet, 0.6F);
  HPDF_Page_SetLineWidth(sheet, points(kCuttingLineM));
  const std::vector<Vector2>& outline_m = page.layout.outline_m;
  HPDF_Page_MoveTo(sheet, points(outline_m.back().x()), points(outline_m.back().y()));
  for (const Vector2& vertex_m : outline_m)
    HPDF_Page_LineTo(sheet, points(vertex_m.x()), points(vertex_m.y()));
  for (const Vector2& centre_m : page.layout.holes.at_m) {
    HPDF_Page_Circle(sheet, points(centre_m.x()), points(centre_m.y()),
                     points(page.layout.holes.diameter_m / 2));
  }
  HPDF_Page_Stroke(sheet);

  HPDF_Page_BeginText(sheet);
  HPDF_Page_SetFontAndSize(sheet, HPDF_GetFont(document.get(), "Courier", "WinAnsiEncoding"),
                           points(page.font_m));
  for (const auto& [place_m, line] : page.text)
    HPDF_Page_TextOut(sheet, points(place_m.x()), points(place_m.y()), line.c_str());
  HPDF_Page_EndText(sheet);

  // After any error the library ignores further calls, and keeps the error's code.
  if (HPDF_SaveToStream(document.get()) != HPDF_OK) {
    throw std::runtime_error(
        fmt::format("libharu failed with code {:#x}", HPDF_GetError(document.get())));
  }
  HPDF_UINT32 size = HPDF_GetStreamSize(document.get());
  std::string bytes(size, '\0');
  HPDF_ReadFromStream(document.get(), reinterpret_cast<HPDF_BYTE*>(bytes.data()), &size);
  return bytes;
}

}  // namespace

TargetSheet DrawTargetSheet(const BoardTarget& board, std::string_view format) {
  constexpr size_t kLongestName = 200;
  Require(format == "pdf" || format == "svg", "format", "it must be pdf or svg");
  Require(!board.name.empty() && board.name.size() <= kLongestName, "name",
          fmt::format("give the board a name of at most {} bytes", kLongestName));
  const BoardLayout layout = LayOut(board);
  std::vector<std::string> lines = {"targets:", "  " + AsYamlKey(board.name) + ":"};
  for (const std::string& line : JobLines(board)) AddWrapped("    " + line, lines);
  const SheetPage page = Compose(layout, lines);
  return {format == "pdf" ? SheetAsPdf(page) : SheetAsSvg(page),
          fmt::format("{}\n", fmt::join(lines, "\n"))};
}

}  // namespace boresight
