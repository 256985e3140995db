#include "core/formats/table_header.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <ranges>

#include "core/formats/table_row.h"
#include "core/formats/text.h"
#include "core/sensors/input_error.h"

namespace boresight {
namespace {

using Names = std::vector<std::string>;

constexpr auto kUnits = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"", ""},           {"m", "m"},     {"metres", "m"},    {"meters", "m"}, {"cm", "cm"},
    {"mm", "mm"},       {"ft", "ft"},   {"feet", "ft"},     {"in", "in"},    {"inch", "in"},
    {"inches", "in"},   {"rad", "rad"}, {"radians", "rad"}, {"deg", "deg"},  {"degree", "deg"},
    {"degrees", "deg"}, {"px", "px"},   {"pix", "px"},      {"pixel", "px"}, {"pixels", "px"},
});

// The columns' positions if the names are a header, or nothing if they are a title or a remark that
// merely mentions the columns.
std::optional<Places> MatchNames(const Names& names, const std::vector<Column>& columns,
                                 const TableLine& line, bool by_blanks, size_t row_size) {
  Places places;
  std::vector<size_t> indices;
  for (const Column& column : columns) {
    places.push_back(FindColumn(names, column));
    if (places.back()) indices.push_back(places.back()->index);
    if (!places.back() && column.role == Column::Role::kRequired) return std::nullopt;
  }
  const size_t last = std::ranges::max(indices);
  const bool names_come_first = last + 1 == indices.size();
  const bool fits = line.comment ? names.size() == row_size : !by_blanks || last < row_size;
  if (!names_come_first && !fits) return std::nullopt;

  for (size_t i = 0; i < columns.size(); ++i) {
    if (columns[i].role != Column::Role::kId || places[i]) continue;
    if (std::ranges::min(indices) == 1) {
      places[i] = Place{0};
    } else if (line.comment && names.size() != row_size) {
      return std::nullopt;
    } else {
      throw InputError(
          fmt::format("line {}, '{}', does not say which column is the id; name one id",
                      line.number, Excerpt(line.text)));
    }
  }
  return places;
}

}  // namespace

Column UColumn() { return {{"u", "xpx", "xpixel", "pixelx", "imagex", "imgx", "col", "column"}}; }
Column VColumn() { return {{"v", "ypx", "ypixel", "pixely", "imagey", "imgy", "row"}}; }

Names SplitNames(std::string_view line, char delimiter) {
  Names names;
  for (const std::string& cell : SplitCells(line, delimiter)) {
    const std::string name = LettersAndDigits(cell);
    if (delimiter != ' ' || names.empty()) {
      // "columns: x y z" and "columns: x, y, z" name three.
      const size_t label = names.empty() ? cell.rfind(':') : std::string::npos;
      if (label == std::string::npos) {
        names.push_back(name);
      } else if (label + 1 < cell.size()) {
        names.push_back(LettersAndDigits(cell.substr(label + 1)));
      }
    } else if (cell.starts_with('[') || cell.starts_with('(') ||
               (names.back() == "point" && (name == "id" || name == "no" || name == "name"))) {
      names.back() += name;
    } else {
      names.push_back(name);
    }
  }
  return names;
}

std::optional<Place> FindColumn(const Names& names, const Column& column) {
  for (const std::string_view stem : column.names) {
    for (size_t i = 0; i < names.size(); ++i) {
      if (!names[i].starts_with(stem)) continue;
      for (const auto& [suffix, unit] : kUnits) {
        if (std::string_view(names[i]).substr(stem.size()) != suffix) continue;
        // x_px is a pixel coordinate, not a length.
        if (unit == "px" && stem == column.names[0] && (stem == "x" || stem == "y")) continue;
        return Place{i, std::string(unit)};
      }
    }
  }
  return std::nullopt;
}

std::optional<Places> ReadHeader(const TableLines& table, const std::vector<Column>& columns) {
  const size_t row_size = table.rows[table.typical].cells.size();
  for (const TableLine& line : table.preamble | std::views::reverse) {
    for (const char delimiter : {table.delimiter, DetectDelimiter(line.text), ' '}) {
      const Names names = SplitNames(line.text, delimiter);
      if (auto places = MatchNames(names, columns, line, delimiter == ' ', row_size)) return places;
    }
  }
  return std::nullopt;
}

void CheckPartialHeader(const TableLines& table, const std::vector<Column>& columns,
                        const Places& assumed) {
  for (const TableLine& line : table.preamble) {
    const Names names = SplitNames(line.text, table.delimiter);
    if (names.size() != table.rows[table.typical].cells.size()) continue;
    size_t known = 0;
    bool misplaced = false;
    for (size_t i = 0; i < columns.size(); ++i) {
      const std::optional<Place> place = FindColumn(names, columns[i]);
      if (!place) continue;
      ++known;
      misplaced = misplaced || !assumed[i] || assumed[i]->index != place->index;
    }
    // In blank-separated text, one known word may be a coincidence, as in "first point list".
    if (misplaced && known >= (table.delimiter == ' ' || line.comment ? 2 : 1)) {
      throw InputError(fmt::format(
          "line {}, '{}', names only some of the columns, and not in the usual order; name them {}",
          line.number, Excerpt(line.text), NamesOf(columns)));
    }
  }
}

std::string NamesOf(const std::vector<Column>& columns) {
  std::vector<std::string_view> names;
  for (const Column& column : columns) names.push_back(column.names[0]);
  return fmt::to_string(fmt::join(names, " "));
}

double MetresPer(std::string_view unit) {
  if (unit == "mm") return 0.001;
  if (unit == "ft") return 0.3048;
  if (unit == "in") return 0.0254;
  return unit == "cm" ? 0.01 : 1;
}

}  // namespace boresight
