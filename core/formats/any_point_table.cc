#include <algorithm>
#include <cmath>

#include "core/formats/point_tables.h"
#include "core/formats/table_header.h"
#include "core/formats/table_row.h"
#include "core/formats/text.h"

namespace boresight {
namespace {

enum class Kind { kNone, kPairs, kSurvey, kImagePoints, kLabelled };

// Returns nothing unless a header names the columns of a pixel or a point.
std::optional<Kind> KindByHeader(const TableLines& table) {
  for (const TableLine& line : table.preamble) {
    const std::vector<std::string> names = SplitNames(line.text, DetectDelimiter(line.text));
    const auto has = [&](const Column& column) { return FindColumn(names, column).has_value(); };
    const bool point = has({{"x"}}) && has({{"y"}});
    if (has(UColumn()) && has(VColumn())) return point ? Kind::kPairs : Kind::kImagePoints;
    if (point || has({{"range", "angle"}})) return Kind::kNone;
  }
  return std::nullopt;
}

// Classifies a table whose first column holds ids: labels, or strictly increasing whole numbers.
Kind KindByIds(const TableLines& table) {
  const std::vector<std::string>& typical = table.rows[table.typical].cells;
  if (typical.size() < 3 || table.rows.size() < 2) return Kind::kNone;
  size_t labels = 0;
  bool rising = table.rows.size() > 3 && typical.size() > 3;
  double previous = -1;
  for (const TableLine& row : table.rows) {
    if (row.cells.size() < 3 || !ParseCell(row.cells[1]) || !ParseCell(row.cells[2])) {
      return Kind::kNone;
    }
    const std::optional<double> id = ParseCell(row.cells[0]);
    if (!id) ++labels;
    rising = rising && id && *id == std::round(*id) && *id > previous;
    previous = id.value_or(0);
  }
  const size_t numbers = CountNumbersInARun({typical.begin() + 1, typical.end()});
  if (labels < table.rows.size() && !rising) return Kind::kNone;
  if (numbers > 3) return Kind::kLabelled;
  return numbers == 3 ? Kind::kSurvey : Kind::kImagePoints;
}

}  // namespace

std::optional<PointTable> ReadAnyPointTable(const Source& source) {
  const Payload payload = source.load();
  const auto* file = std::get_if<FileBytes>(&payload);
  const std::string text = file == nullptr ? "" : DecodeText(file->bytes);
  const TableLines table = SplitTable(text);
  if (table.rows.empty()) return std::nullopt;
  const std::optional<Kind> named = KindByHeader(table);
  const int columns = static_cast<int>(table.rows[table.typical].cells.size());
  switch (named ? *named : KindByIds(table)) {
    case Kind::kPairs:
      return PointTable{"pairs of a point and a pixel", std::ssize(ReadPointPairs(source)),
                        columns};
    case Kind::kSurvey:
      return PointTable{"surveyed points: id x y z", std::ssize(ReadSurveyedPoints(source)),
                        columns};
    case Kind::kImagePoints:
      return PointTable{"image points: id u v", std::ssize(ReadImagePoints(source)), columns};
    case Kind::kLabelled:
      return PointTable{"labelled rows, whose columns depend on the key that names the file",
                        std::ssize(table.rows), columns};
    default:
      return std::nullopt;
  }
}

}  // namespace boresight
