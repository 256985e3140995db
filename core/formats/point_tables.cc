#include "core/formats/point_tables.h"

#include <fmt/format.h>
#include <utf8.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "core/formats/table.h"
#include "core/formats/table_row.h"
#include "core/formats/text.h"
#include "core/sensors/input_error.h"

namespace boresight {
namespace {

using enum Column::Role;

Column IdColumn() {
  return {{"id", "pointid", "ptid", "pointno", "pointname", "point", "pt", "marker", "label",
           "name", "no", "nr", "number"},
          kId};
}

template <typename Read>
auto ReadNamed(const Source& source, const Read& read) {
  const Payload payload = source.load();
  try {
    const auto* file = std::get_if<FileBytes>(&payload);
    if (file == nullptr) throw InputError("it is a typed message; upload the table as a file");
    return read(DecodeText(file->bytes));
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", source.name, error.what()));
  }
}

// Converts from Latin-1 if necessary, so that an id matches whether its file is in UTF-8 or in a
// Western code page. Ids in any other code page still match each other.
std::string AsUtf8(const std::string& id) {
  if (utf8::is_valid(id)) return id;
  std::string text;
  for (const char byte : id) utf8::append(static_cast<unsigned char>(byte), text);
  return text;
}

// Whether an id is the label of a summary row, such as spreadsheet users add under a table.
bool IsSummary(const std::string& id) {
  constexpr auto kWords = std::to_array<std::string_view>({"total", "sum", "mean", "average"});
  return std::ranges::count(kWords, LettersAndDigits(id)) > 0;
}

// Reduces 007, 7.0 and 7.000e+00 to 7, because spreadsheets and scripts rewrite numeric ids. An id
// such as 7.10 stays as it is.
std::string NormalisedId(const std::string& id) {
  if (id.find_first_not_of("0123456789") == std::string::npos) {
    return id.substr(std::min(id.find_first_not_of('0'), id.size() - 1));
  }
  const std::optional<double> number = ParseCell(id);
  // Without a decimal mark, 1E3 is a name.
  if (id.find_first_of(".,") == std::string::npos || !number || *number != std::round(*number) ||
      std::abs(*number) > 1e15) {
    return id;
  }
  return std::to_string(static_cast<int64_t>(*number));
}

// One for each row. The id is the table's first Column.
std::vector<std::string> ReadIds(const Table& table) {
  constexpr size_t kMostDecimals = 2;  // Of an id such as 3.12.
  std::vector<std::string> ids;
  std::map<std::string, int> lines;
  for (const TableLine& row : table.rows()) {
    const std::string id = NormalisedId(AsUtf8(table.Text(row, 0)));
    if (IsSummary(id)) RefuseRow(row, "it sums up the table, and is no point", "remove it");
    if (IsSpreadsheetError(id)) RefuseRow(row, "its id is a spreadsheet's error", "correct it");
    const size_t mark = id.find_first_of(".,");
    if (!table.has_header() && mark != std::string::npos && ParseCell(id) &&
        (id.starts_with('-') || id.size() - mark - 1 > kMostDecimals)) {
      RefuseRow(row, "its first cell looks like a coordinate, not an id",
                "put the ids first, or name the columns in a header");
    }
    if (const auto [first, is_new] = lines.emplace(id, row.number); !is_new) {
      RefuseRow(row, fmt::format("id {} is also in line {}", Excerpt(id), first->second),
                "give each point an id of its own");
    }
    ids.push_back(id);
  }
  return ids;
}

// Whether the first column holds increasing whole numbers, mostly in steps of one.
bool StartsWithRowNumbers(const Table& table) {
  std::optional<double> previous;
  size_t steps_of_one = 0;
  for (const TableLine& row : table.rows()) {
    const std::optional<double> number = row.cells.empty() ? std::nullopt : ParseCell(row.cells[0]);
    if (!number || *number != std::round(*number) || (previous && *number <= *previous))
      return false;
    if (previous && *number == *previous + 1) ++steps_of_one;
    previous = number;
  }
  return steps_of_one >= 3 && 2 * steps_of_one >= table.rows().size();
}

// Whether a cell is like 2.5px: a malformed number, which must not be taken for a label or a
// remark.
bool IsDamagedNumber(const std::string& cell) {
  const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
  for (size_t i = 1; i + 1 < cell.size(); ++i) {
    if ((cell[i] == '.' || cell[i] == ',') && is_digit(cell[i - 1]) && is_digit(cell[i + 1])) {
      return !ParseCell(cell);
    }
  }
  return false;
}

// Without a header, the count of numbers says whether there is a z. Labels may come before them.
void ArrangePairs(Table& table) {
  const std::vector<std::string>& cells = table.typical_row().cells;
  const size_t numbers = CountNumbersInARun(cells);
  const auto damaged = std::ranges::find_if(cells, IsDamagedNumber);
  if (damaged != cells.end() && damaged - cells.begin() < 5) {
    RefuseRow(table.typical_row(), fmt::format("'{}' is not a number", Excerpt(*damaged)),
              "correct it, or name the columns in a header");
  }
  if (numbers < 4) {
    RefuseRow(table.typical_row(), "it does not have four numbers side by side",
              "give x y z u v, or x y u v");
  }
  const size_t x = std::ranges::find_if(
                       cells, [](const std::string& cell) { return ParseCell(cell).has_value(); }) -
                   cells.begin();
  if (numbers == 4) {
    for (const TableLine& row : table.rows()) {
      if (CountNumbersInARun(row.cells) <= 4) continue;
      RefuseRow(row, fmt::format("it has more numbers than line {}", table.typical_row().number),
                "give every row a z or none, or name the columns in a header");
    }
    table.Rearrange({Place{x}, Place{x + 1}, std::nullopt, Place{x + 2}, Place{x + 3}});
    return;
  }
  if (StartsWithRowNumbers(table)) {
    RefuseRow(table.rows()[0], "the first column may be x, or may number the rows",
              "name the columns in a header, such as: id x y z u v");
  }
  table.Rearrange({Place{x}, Place{x + 1}, Place{x + 2}, Place{x + 3}, Place{x + 4}});
}

std::vector<PointPair> PairsIn(std::string_view text) {
  Table table(text, {{{"x"}}, {{"y"}}, {{"z"}, kOptional}, UColumn(), VColumn()});
  if (!table.has_header()) ArrangePairs(table);
  table.CheckLayout();
  table.ReadUnits();
  table.ShareUnits();
  std::vector<PointPair> pairs;
  for (const TableLine& row : table.rows()) {
    const auto metres = [&](size_t column) {
      const std::optional<Place>& place = table.place(column);
      return place ? MetresPer(place->unit) * table.FiniteNumber(row, column) : 0;
    };
    pairs.push_back({.number = static_cast<int>(pairs.size()) + 1,
                     .line = row.number,
                     .point_m = {metres(0), metres(1), metres(2)},
                     .pixel = {table.FiniteNumber(row, 3), table.FiniteNumber(row, 4)}});
  }
  return pairs;
}

void CheckSurveyUnit(const std::string& stated, double metres_per_unit) {
  if (stated.empty() || MetresPer(stated) == metres_per_unit) return;
  std::string expected = fmt::format("{:g} m", metres_per_unit);
  for (const char* unit : {"m", "mm"}) {
    if (MetresPer(unit) == metres_per_unit) expected = unit;
  }
  const std::string remedy = stated == "m" || stated == "mm"
                                 ? fmt::format("give the target `unit: {}`", stated)
                                 : std::string("convert the points to m or mm");
  throw InputError(fmt::format(
      "its header gives the points in {}, but the target's unit is {}; {}, or correct the header",
      stated, expected, remedy));
}

std::vector<SurveyedPoint> SurveyedPointsIn(std::string_view text,
                                            std::optional<double> metres_per_unit) {
  Table table(text, {IdColumn(), {{"x"}}, {{"y"}}, {{"z"}}});
  table.CheckLayout();
  if (metres_per_unit) {
    table.ReadUnits();
    for (size_t column = 1; column <= 3; ++column) {
      CheckSurveyUnit(table.place(column).value().unit, *metres_per_unit);
    }
  }
  const std::vector<std::string> ids = ReadIds(table);
  std::vector<SurveyedPoint> points;
  for (const TableLine& row : table.rows()) {
    points.push_back(
        {ids[points.size()],
         {table.FiniteNumber(row, 1), table.FiniteNumber(row, 2), table.FiniteNumber(row, 3)}});
  }
  return points;
}

std::vector<ImagePoint> ImagePointsIn(std::string_view text) {
  Column u = UColumn();
  Column v = VColumn();
  u.names.emplace_back("x");
  v.names.emplace_back("y");
  const Table table(text, {IdColumn(), u, v});
  table.CheckLayout();
  for (const size_t column : {1, 2}) {
    const std::string& unit = table.place(column).value().unit;
    if (!unit.empty() && unit != "px") {
      throw InputError(fmt::format("its header gives the points in {}; give them in pixels", unit));
    }
  }
  const std::vector<std::string> ids = ReadIds(table);
  std::vector<ImagePoint> points;
  for (const TableLine& row : table.rows()) {
    points.push_back(
        {ids[points.size()], {table.FiniteNumber(row, 1), table.FiniteNumber(row, 2)}});
  }
  return points;
}

}  // namespace

std::vector<PointPair> ReadPointPairs(const Source& source) { return ReadNamed(source, PairsIn); }

std::vector<SurveyedPoint> ReadSurveyedPoints(const Source& source) {
  return ReadNamed(source,
                   [](std::string_view text) { return SurveyedPointsIn(text, std::nullopt); });
}

std::vector<SurveyedPoint> ReadSurveyInUnit(const Source& source, double metres_per_unit) {
  return ReadNamed(source,
                   [&](std::string_view text) { return SurveyedPointsIn(text, metres_per_unit); });
}

std::vector<ImagePoint> ReadImagePoints(const Source& source) {
  return ReadNamed(source, ImagePointsIn);
}

}  // namespace boresight
