#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/formats/cloud_builder.h"
#include "core/formats/cloud_readers.h"
#include "core/formats/packed_cloud.h"
#include "core/formats/table_header.h"
#include "core/formats/table_row.h"
#include "core/formats/table_rows.h"
#include "core/formats/table_units.h"
#include "core/formats/text.h"
#include "core/sensors/input_error.h"

namespace boresight {
namespace {

using Cells = std::vector<std::string>;

// Two numbers are enough, so that a damaged first row is reported and not skipped as a title.
bool HoldsPoint(const Cells& cells, const PointFields& fields) {
  return std::ranges::max(fields.xyz) < cells.size() &&
         std::ranges::count_if(
             fields.xyz, [&](size_t i) { return ParseCell(cells[i]).has_value(); }) >= 2;
}

// What the lines above the first point say.
struct TextCloudLayout {
  PointFields fields;
  ReturnFields others;
  char delimiter = ' ';
  size_t declared = 0;  // By a count line; zero without one.
  bool named = false;   // Whether a header names x, y and z.
};

// The fields of a header like "x y z (mm)", "x,y,z [mm]" or "x y z in mm", where one unit follows
// all three names.
std::optional<PointFields> FindFieldsBeforeUnit(Cells names, char delimiter) {
  std::string unit;
  for (std::string& name : names) {
    const size_t open = name.find_first_of("[(");
    if (open == std::string::npos) continue;
    const std::string stem = LettersAndDigits(name.substr(0, open));
    if (stem != "z") continue;
    unit = UnitInCell(name.substr(open));
    name = stem;
    break;
  }
  std::optional<PointFields> fields = FindPointFields(names);
  if (!fields) return std::nullopt;
  const size_t next = std::ranges::max(fields->xyz) + 1;
  if (unit.empty() && delimiter == ' ' && next < names.size()) {
    const Cells rest =
        UnitsInCells(Cells(names.begin() + static_cast<ptrdiff_t>(next), names.end()));
    // A lone "in" may be short for intensity.
    if (rest.size() == 1 && Lowercase(names.back()) != "in") unit = rest[0];
  }
  if (unit.empty()) return std::nullopt;
  if (!IsLengthUnit(unit)) {
    throw InputError(
        fmt::format("its header gives the points in {}; give them in m, cm, mm, ft or in", unit));
  }
  fields->metres_per_unit = MetresPer(unit);
  return fields;
}

// In blank-separated text the unit of "X [mm]" is split off as a cell, so join it to its name.
Cells JoinUnits(const Cells& cells, char delimiter) {
  Cells joined;
  for (const std::string& cell : cells) {
    if (delimiter == ' ' && !joined.empty() && (cell.starts_with('[') || cell.starts_with('('))) {
      joined.back() += cell;
    } else {
      joined.push_back(cell);
    }
  }
  return joined;
}

std::optional<PointFields> FindNamedFields(const Cells& cells, char delimiter) {
  const Cells joined = JoinUnits(cells, delimiter);
  if (const auto shared = FindFieldsBeforeUnit(joined, delimiter)) return shared;
  const std::optional<PointFields> fields = FindPointFields(joined);
  return fields ? fields : FindPointFields(cells);
}

// The metres in the unit that a row such as "mm,mm,mm" gives to x, y and z.
std::optional<double> UnitInRow(const Cells& cells, const PointFields& fields) {
  if (std::ranges::max(fields.xyz) >= cells.size()) return std::nullopt;
  const auto unit = [&](size_t axis) { return LettersAndDigits(cells[fields.xyz[axis]]); };
  const std::optional<PointFields> named =
      FindPointFields({"x" + unit(0), "y" + unit(1), "z" + unit(2)});
  if (!named || unit(0).empty()) return std::nullopt;
  return named->metres_per_unit;
}

// For a row of units that UnitInRow cannot read, such as "mm,mm,m".
bool HasUnitButMetres(const Cells& cells) {
  return std::ranges::any_of(UnitsInCells(cells),
                             [](const std::string& unit) { return !unit.empty() && unit != "m"; });
}

// Whether it names two of x, y and z or more, but not as the first three columns in metres.
bool ContradictsUsualColumns(const Cells& heading) {
  constexpr std::array<std::string_view, 3> kAxisNames = {"x", "y", "z"};
  Cells names;
  for (const std::string& cell : heading) names.push_back(LettersAndDigits(cell));
  int known = 0;
  bool unusual = false;
  for (size_t axis = 0; axis < kAxisNames.size(); ++axis) {
    Column column;
    column.names.push_back(kAxisNames[axis]);
    const std::optional<Place> place = FindColumn(names, column);
    if (!place) continue;
    ++known;
    unusual = unusual || place->index != axis || MetresPer(place->unit) != 1;
  }
  return known >= 2 && unusual;
}

// A heading without x, y and z may be a harmless title, or may show that the columns hold something
// else. This throws in the second case.
void CheckUnknownHeading(const Cells& heading, const Cells& first_row) {
  const bool polar = std::ranges::any_of(heading, [](const std::string& cell) {
    const std::string name = Lowercase(cell);
    return name.starts_with("angle") || name.starts_with("azimuth") || name.starts_with("range");
  });
  if (heading.size() != first_row.size()) return;
  if (polar || heading.size() > 3) RequirePointFields(heading);
  if (ContradictsUsualColumns(heading)) {
    throw InputError(fmt::format(
        "its columns are '{}'; name them x, y and z, all with the same unit, such as x_mm",
        Excerpt(fmt::to_string(fmt::join(heading, " ")))));
  }
}

// Leaves `lines` before the first point.
TextCloudLayout ReadLayout(LineReader& lines) {
  constexpr int kMaxPreamble = 200;
  TextCloudLayout layout;
  Cells heading;
  size_t named_columns = 0;
  for (LineReader ahead = lines; ahead.number() < kMaxPreamble; lines = ahead) {
    const auto line = ahead.Next();
    if (!line) break;
    const bool comment = IsComment(Trim(*line));
    const std::string_view content = comment ? CommentText(*line) : *line;
    layout.delimiter = DetectDelimiter(content);
    const Cells cells = SplitCells(content, layout.delimiter);
    if (!comment && HoldsPoint(cells, layout.fields)) {
      if (!layout.named) CheckUnknownHeading(heading, cells);
      // Leica's PTS is a count line, then x y z intensity, and perhaps r g b.
      if (!layout.named && layout.declared > 0 && (cells.size() == 4 || cells.size() == 7))
        layout.others.intensity = 3;
      if (layout.named && cells.size() > named_columns) {
        throw InputError(fmt::format(
            "line {} has {} cells under {} column names; name every column, and write decimals "
            "with a point",
            ahead.number(), cells.size(), named_columns));
      }
      return layout;
    }
    const auto fields = FindNamedFields(cells, layout.delimiter);
    const auto metres = layout.named ? UnitInRow(cells, layout.fields) : std::nullopt;
    // A comment is a header only if it begins with the names, not if it merely mentions them.
    if (fields && (!comment || layout.delimiter != ' ' || std::ranges::min(fields->xyz) <= 1)) {
      layout.fields = *fields;
      layout.others = FindReturnFields(JoinUnits(cells, layout.delimiter));
      layout.others.ring = fields->ring;
      layout.named = true;
      named_columns = cells.size();
    } else if (metres &&
               (layout.fields.metres_per_unit == 1 || layout.fields.metres_per_unit == *metres)) {
      layout.fields.metres_per_unit = *metres;
    } else if (metres || (layout.named && HasUnitButMetres(cells))) {
      throw InputError(
          fmt::format("line {}, '{}', and the header do not give x, y and z one unit; state it in "
                      "their names only, such as x_mm",
                      ahead.number(), Excerpt(Trim(content))));
    } else if (!comment && IsCount(cells)) {
      layout.declared = ParseCount(cells[0], "the count line");
    } else if (!comment && !cells.empty()) {
      heading = cells;
    }
  }
  throw InputError(
      "it has no rows of x, y and z, nor of angle and range, so it is not a point cloud; give a "
      "PCD, PLY, XYZ or CSV file");
}

// Checks that rows are consistent. Thousands separators would split a number in two, or be taken
// for decimal marks.
class RowShapes {
 public:
  void Check(const Cells& cells, const TextCloudLayout& layout, int line) {
    if (first_.empty()) first_ = cells;
    const bool shifted = layout.delimiter == ' ' ? cells.size() != first_.size()
                                                 : layout.delimiter == ',' && !layout.named &&
                                                       cells.size() > first_.size();
    if (shifted && CountNumbersInARun(cells) != CountNumbersInARun(first_)) {
      throw InputError(
          fmt::format("line {} has {} cells where the first point has {}; give each row the same "
                      "columns, and do not group thousands. If the file is truncated, copy it "
                      "again",
                      line, cells.size(), first_.size()));
    }
    for (const size_t i : layout.fields.xyz) {
      points_ = points_ || cells[i].find('.') != std::string::npos;
      commas_ = commas_ || cells[i].find(',') != std::string::npos;
    }
    if (points_ && commas_) {
      throw InputError(
          fmt::format("up to line {}, its numbers have both points and commas; use one decimal "
                      "mark, and do not group thousands",
                      line));
    }
  }

 private:
  Cells first_;
  bool points_ = false;
  bool commas_ = false;
};

// Whether the row reaches that column, and leaves it empty.
bool HasEmptyCell(std::string_view line, char delimiter, size_t column) {
  const Cells cells = SplitCells(std::string(line) + delimiter + "end", delimiter);
  return column + 1 < cells.size() && cells[column].empty();
}

// A first column that counts the rows, as a script's index or a survey's ids do, is not x.
void CheckNoRowNumbers(const PointCloud& cloud) {
  const std::vector<Vector3>& points = cloud.points;
  size_t steps_of_one = 0;
  for (size_t i = 1; i < points.size(); ++i) {
    if (points[i].x() != std::round(points[i].x()) || points[i].x() <= points[i - 1].x()) return;
    if (points[i].x() == points[i - 1].x() + 1) ++steps_of_one;
  }
  if (steps_of_one >= 3 && 2 * steps_of_one >= points.size()) {
    throw InputError(
        "its first column may be x, or may number the rows; name the columns in a header, such as: "
        "id x y z");
  }
}

}  // namespace

PointCloud ReadTextCloud(std::string_view text) {
  LineReader lines(text);
  TextCloudLayout layout = ReadLayout(lines);
  CloudBuilder builder(layout.others);
  size_t found = 0;
  bool fractions = false;
  size_t widest = 0;
  RowShapes shapes;
  while (const auto line = lines.Next()) {
    const Cells cells = SplitCells(*line, layout.delimiter);
    if (cells.empty() || IsComment(cells[0])) continue;
    // A PTS file has a count line before each scan.
    if (IsCount(cells) && layout.declared == found && !lines.rest().empty()) {
      layout.declared += ParseCount(cells[0], "the count line");
      continue;
    }
    builder.Add(layout.fields, [&](size_t i) {
      const auto value = i < cells.size() ? ParseCell(cells[i]) : std::nullopt;
      if (value) return *value;
      const bool no_ring = i == layout.fields.ring && HasEmptyCell(*line, layout.delimiter, i);
      if (no_ring || !layout.fields.Needs(i)) return double{NAN};
      throw InputError(fmt::format("line {} is not a point: '{}'; {}", lines.number(),
                                   Excerpt(*line),
                                   lines.rest().empty() ? "if the file is truncated, copy it again"
                                                        : "correct or remove it"));
    });
    shapes.Check(cells, layout, lines.number());
    ++found;
    fractions = fractions || line->find('.') != std::string_view::npos;
    widest = std::max(widest, cells.size());
  }
  if (found < layout.declared) ThrowTruncated(found, layout.declared);
  if (layout.delimiter == ',' && !layout.named && !fractions && widest >= 6) {
    throw InputError(
        "its commas may part columns or mark decimals; save it with decimal points, or with "
        "semicolons between the columns");
  }
  PointCloud cloud = std::move(builder).Finish();
  if (!layout.named && widest > 3) CheckNoRowNumbers(cloud);
  return cloud;
}

}  // namespace boresight
