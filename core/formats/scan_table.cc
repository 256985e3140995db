#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "core/formats/cloud_builder.h"
#include "core/formats/cloud_readers.h"
#include "core/formats/packed_cloud.h"
#include "core/formats/table.h"
#include "core/formats/table_row.h"
#include "core/formats/table_units.h"
#include "core/formats/text.h"
#include "core/geometry/statistics.h"
#include "core/sensors/input_error.h"

namespace boresight {
namespace {

using Names = std::vector<std::string>;
using Values = std::vector<double>;

constexpr const char* kAskForHeader = "give it a header such as angle_rad,range_m";

std::vector<Column> PolarColumns() {
  return {{{"angle", "angles", "azimuth", "theta", "bearing"}},
          {{"range", "ranges", "distance", "dist", "rho", "r"}}};
}

std::vector<Column> PlanarColumns() { return {{{"x"}}, {{"y"}}}; }

size_t CountNamed(const Names& names, const std::vector<Column>& columns) {
  return std::ranges::count_if(
      columns, [&](const Column& column) { return FindColumn(names, column).has_value(); });
}

// Whether every name is one that a 2D scan's columns have. Any other might be a third dimension.
bool AllAreOfAScan(const Names& names) {
  static constexpr auto kStems = std::to_array<std::string_view>(
      {"amplitude", "beam",    "echo",      "frame",   "id",     "index", "intensit",
       "quality",   "reflect", "remission", "rssi",    "signal", "stamp", "step",
       "strength",  "time",    "valid",     "comment", "note",   "remark"});
  const std::array<std::vector<Column>, 2> layouts = {PolarColumns(), PlanarColumns()};
  return std::ranges::all_of(names, [&](const std::string& name) {
    return name.empty() || name == "i" || name == "t" ||
           std::ranges::any_of(layouts, [&](const auto& l) { return CountNamed({name}, l) > 0; }) ||
           std::ranges::any_of(kStems, [&](std::string_view s) { return name.starts_with(s); });
  });
}

enum class ScanLayout { kNone, kPolar, kPlanar };

// Looks only at the first lines, since the text may be a cloud of millions of points. It sets
// `others` from the header, if there is one.
ScanLayout DetectLayout(std::string_view text, ReturnFields& others) {
  constexpr int kMaxPreamble = 200;
  ScanLayout named = ScanLayout::kNone;
  size_t named_columns = 0;
  bool partly_polar = false;
  int rows = 0;
  LineReader lines(text);
  for (auto line = lines.Next(); line && rows < 2 && lines.number() <= kMaxPreamble;
       line = lines.Next()) {
    const bool comment = IsComment(Trim(*line));
    const std::string_view content = comment ? CommentText(*line) : *line;
    const char delimiter = DetectDelimiter(content);
    const Names cells = SplitCells(content, delimiter);
    const auto numbers = std::ranges::count_if(
        cells, [](const std::string& cell) { return ParseCell(cell).has_value(); });
    if (!comment && numbers >= 2) {
      // If a header names only x and y, a further column may be z.
      if (named == ScanLayout::kPlanar && cells.size() > named_columns) return ScanLayout::kNone;
      if (named != ScanLayout::kNone) return named;
      if (numbers > 2 || cells.size() > 2) return ScanLayout::kNone;
      ++rows;
      continue;
    }
    if (FindPointFields(cells)) return ScanLayout::kNone;
    const Names names = SplitNames(content, delimiter);
    const size_t polar = CountNamed(names, PolarColumns());
    partly_polar = partly_polar || (polar == 1 && names.size() == 2);
    if (!AllAreOfAScan(names)) continue;
    if (polar == 2 || CountNamed(names, PlanarColumns()) == 2)
      others = FindReturnFields(delimiter == ' ' ? names : cells);
    if (polar == 2) named = ScanLayout::kPolar;
    if (CountNamed(names, PlanarColumns()) == 2) {
      named = ScanLayout::kPlanar;
      named_columns = names.size();
    }
  }
  if (named != ScanLayout::kNone || rows == 0) return named;
  if (partly_polar) {
    throw InputError(
        fmt::format("its header does not name both an angle and a range; {}", kAskForHeader));
  }
  return ScanLayout::kPlanar;
}

// An empty cell is a missing return.
Values ReadColumn(const Table& table, size_t column) {
  Values values;
  for (const TableLine& row : table.rows()) {
    values.push_back(table.IsEmpty(row, column) ? NAN : table.Number(row, column));
  }
  return values;
}

// There is a point for each row.
PointCloud WithOtherColumns(const std::vector<Vector3>& points_m, const Table& table,
                            const ReturnFields& others) {
  CloudBuilder cloud(table.has_header() ? others : ReturnFields(), points_m.size());
  for (size_t row = 0; row < points_m.size(); ++row) {
    const std::vector<std::string>& cells = table.rows()[row].cells;
    cloud.Add(points_m[row], [&](size_t i) {
      return i < cells.size() ? ParseCell(cells[i]).value_or(NAN) : double{NAN};
    });
  }
  return std::move(cloud).Finish();
}

// Infers the angles' unit if it is not stated, assuming that a scanner sweeps at least 13 degrees
// and at most two turns.
double RadiansPerUnit(const std::string& unit, const Values& angles) {
  constexpr double kTurn = 2 * std::numbers::pi;
  constexpr size_t kLeastRays = 20;
  const auto [least, greatest] = std::ranges::minmax(angles);
  const double largest = std::max(-least, greatest);
  const double span = greatest - least;
  if (unit == "deg" || (unit.empty() && span > 2.1 * kTurn && largest <= 720)) return Radians(1);
  if (unit == "rad" && span <= 2.1 * kTurn) return 1;
  if (unit.empty() && largest <= 1.01 * kTurn && span >= 1 && angles.size() >= kLeastRays) return 1;
  throw InputError(fmt::format(
      "its angles run from {:g} to {:g}, {}; name the column angle_rad or angle_deg", least,
      greatest, unit == "rad" ? "too far for radians" : "which does not show their unit"));
}

double MetresPerUnit(const std::string& unit, Values ranges) {
  constexpr double kLongestTypicalM = 50;
  if (IsLengthUnit(unit)) return MetresPer(unit);
  std::erase_if(ranges, [](double range) { return !(range > 0 && range < 1e30); });
  if (ranges.empty()) return 1;
  const bool whole = std::ranges::all_of(ranges, [](double r) { return r == std::round(r); });
  const double typical = Median(ranges);
  if (unit.empty() && !whole && typical <= kLongestTypicalM) return 1;
  throw InputError(
      fmt::format("its ranges, typically {:g}, may not be metres; name the column range_m, "
                  "range_cm or range_mm",
                  typical));
}

PointCloud ReadPolar(std::string_view text, const ReturnFields& others) {
  Table table(text, PolarColumns());
  if (!table.has_header()) {
    throw InputError(fmt::format("its header does not match its rows; {}", kAskForHeader));
  }
  table.CheckLayout();
  table.ReadUnits();
  Values angles;
  for (const TableLine& row : table.rows()) angles.push_back(table.FiniteNumber(row, 0));
  const Values ranges = ReadColumn(table, 1);
  const double radians = RadiansPerUnit(table.place(0).value().unit, angles);
  const double metres = MetresPerUnit(table.place(1).value().unit, ranges);
  std::vector<Vector3> points_m;
  for (size_t i = 0; i < angles.size(); ++i) {
    const double angle_rad = radians * angles[i];
    const double range_m = ranges[i] > 0 ? metres * ranges[i] : 0;
    points_m.emplace_back(range_m * std::cos(angle_rad), range_m * std::sin(angle_rad), 0);
  }
  return WithOtherColumns(points_m, table, others);
}

// Whether two columns look like angles and ranges: the angles advance in even steps, or else
// steadily over a wide span, and the ranges are not negative (except -1, for no return).
bool LooksPolar(const Values& angles, const Values& ranges) {
  constexpr size_t kLeastRays = 5;
  if (angles.size() < kLeastRays ||
      !std::ranges::all_of(angles, [](double angle) { return std::abs(angle) < 1e30; }) ||
      std::ranges::any_of(ranges, [](double range) { return range < 0 && range != -1; })) {
    return false;
  }
  Values steps;
  for (size_t i = 1; i < angles.size(); ++i) steps.push_back(angles[i] - angles[i - 1]);
  const double usual = Median(steps);
  const auto most_within = [&](double fraction) {
    const size_t count = std::ranges::count_if(
        steps, [&](double step) { return std::abs(step - usual) < fraction * std::abs(usual); });
    return 4 * count >= 3 * steps.size();
  };
  return most_within(0.1) ||
         (most_within(1) && std::abs(usual) * static_cast<double>(steps.size()) > 90);
}

PointCloud ReadPlanar(std::string_view text, const ReturnFields& others) {
  Table table(text, PlanarColumns());
  table.CheckLayout();
  const Values x = ReadColumn(table, 0);
  const Values y = ReadColumn(table, 1);
  if (!table.has_header() && (LooksPolar(x, y) || LooksPolar(y, x))) {
    throw InputError(
        "its two columns may be x and y, or angles and ranges; add the header x,y, or one such as "
        "angle_rad,range_m");
  }
  if (!table.has_header() && text.find('.') == std::string_view::npos &&
      DetectDelimiter(table.typical_row().text) == ',') {
    RefuseRow(table.typical_row(), "its commas may part columns or mark decimals",
              "add the header x,y if they part columns");
  }
  table.ReadUnits();
  table.ShareUnits();
  const double x_metres = MetresPer(table.place(0).value().unit);
  const double y_metres = MetresPer(table.place(1).value().unit);
  std::vector<Vector3> points_m;
  for (size_t i = 0; i < x.size(); ++i) points_m.emplace_back(x_metres * x[i], y_metres * y[i], 0);
  return WithOtherColumns(points_m, table, others);
}

}  // namespace

std::optional<PointCloud> ReadScanTable(std::string_view text) {
  ReturnFields others;
  const ScanLayout layout = DetectLayout(text, others);
  if (layout == ScanLayout::kNone) return std::nullopt;
  return layout == ScanLayout::kPolar ? ReadPolar(text, others) : ReadPlanar(text, others);
}

}  // namespace boresight
