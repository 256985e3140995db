#include "core/formats/table_units.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "core/formats/table_row.h"
#include "core/formats/text.h"
#include "core/sensors/input_error.h"

namespace boresight {
namespace {

enum class Quantity { kOther, kLength, kAngle, kPixels };

Quantity QuantityOfUnit(std::string_view unit) {
  if (IsLengthUnit(unit)) return Quantity::kLength;
  if (unit == "rad" || unit == "deg") return Quantity::kAngle;
  return unit == "px" ? Quantity::kPixels : Quantity::kOther;
}

Quantity QuantityOfColumn(const Column& column) {
  const std::string_view name = column.names[0];
  if (column.role == Column::Role::kId) return Quantity::kOther;
  if (name == "angle") return Quantity::kAngle;
  return name == "u" || name == "v" ? Quantity::kPixels : Quantity::kLength;
}

void CheckUnitSuits(const Column& column, std::string_view unit) {
  const Quantity quantity = QuantityOfColumn(column);
  if (QuantityOfUnit(unit) == quantity) return;
  throw InputError(fmt::format("it gives {} in '{}'; give it in {}", column.names[0], Excerpt(unit),
                               quantity == Quantity::kLength  ? "m, cm, mm, ft or in"
                               : quantity == Quantity::kAngle ? "rad or deg"
                                                              : "pixels"));
}

void StateUnit(const TableLine& line, std::string_view unit, const Column& column, Place& place) {
  CheckUnitSuits(column, unit);
  if (!place.unit.empty() && place.unit != unit) {
    throw InputError(
        fmt::format("line {}, '{}': {} is given both in {} and in {}; state one unit, in the "
                    "column's name",
                    line.number, Excerpt(Trim(line.text)), column.names[0], place.unit, unit));
  }
  place.unit = unit;
}

// The last word of "x y z mm" or "x y z in mm", if the rows have no column for it.
std::string UnitAfterNames(const TableLine& line, const std::vector<Column>& columns,
                           size_t row_size) {
  const std::vector<std::string> names = SplitNames(line.text, ' ');
  if (names.size() <= row_size) return "";
  for (const Column& column : columns) {
    if (column.role == Column::Role::kRequired && !FindColumn(names, column)) return "";
  }
  return UnitInCell(SplitWords(line.text).back());
}

}  // namespace

std::string UnitInCell(std::string_view cell) {
  // Each unit, and then its other spellings.
  static constexpr auto kUnitSpellings = std::to_array<std::string_view>(
      {"m metre metres meter meters", "cm centimetre centimetres centimeter centimeters",
       "mm millimetre millimetres millimeter millimeters", "ft foot feet", "in inch inches",
       "rad radian radians", "deg degree degrees \u00B0 \xB0", "px pix pixel pixels",
       "um \u00B5m \u03BCm \xB5m micron microns", "dm", "km", "yd yard yards", "mrad", "gon"});
  std::string word = Lowercase(cell);
  std::erase_if(word, [](char c) { return c == '[' || c == ']' || c == '(' || c == ')'; });
  for (const std::string_view spellings : kUnitSpellings) {
    const std::vector<std::string_view> words = SplitWords(spellings);
    if (std::ranges::count(words, Trim(word)) > 0) return std::string(words[0]);
  }
  return "";
}

bool IsLengthUnit(std::string_view unit) { return unit == "m" || MetresPer(unit) != 1; }

std::vector<std::string> UnitsInCells(std::vector<std::string> cells) {
  if (cells.size() == 1) cells = SplitCells(cells[0], DetectDelimiter(cells[0]));
  if (cells.size() > 1 && cells[0].ends_with(':')) cells.erase(cells.begin());
  if (cells.size() == 2) {
    const std::string label = Lowercase(cells[0]);
    if (label == "unit" || label == "units" || (label == "in" && UnitInCell(cells[1]) != "in")) {
      cells.erase(cells.begin());
    }
  }
  std::vector<std::string> units;
  int lead = 0;  // The number of units minus the number of other words.
  for (const std::string& cell : cells) {
    units.push_back(UnitInCell(cell));
    if (!units.back().empty()) {
      ++lead;
    } else if (!LettersAndDigits(cell).empty()) {
      --lead;
    }
  }
  if (lead <= 0) units.clear();
  return units;
}

void AddStatedUnits(const TableLines& table, bool has_header, const std::vector<Column>& columns,
                    Places& places) {
  std::vector<size_t> measured;
  for (size_t i = 0; i < columns.size(); ++i) {
    if (!places[i] || columns[i].role == Column::Role::kId) continue;
    measured.push_back(i);
    if (!places[i]->unit.empty()) CheckUnitSuits(columns[i], places[i]->unit);
  }
  const size_t row_size = table.rows[table.typical].cells.size();
  for (const TableLine& line : table.preamble) {
    const std::vector<std::string> cells = SplitCells(line.text, table.delimiter);
    std::vector<std::string> units = UnitsInCells(cells);
    const bool all_have_units = std::ranges::all_of(measured, [&](size_t i) {
      return places[i]->index < cells.size() && !UnitInCell(cells[places[i]->index]).empty();
    });
    // In blank-separated text a column without a unit leaves no gap, so the others may be
    // misaligned.
    const bool fits =
        cells.size() == row_size || (has_header && table.delimiter != ' ' && cells.size() > 1);
    if (fits && (all_have_units || units.size() == cells.size())) {
      for (const size_t i : measured) {
        if (places[i]->index >= cells.size()) continue;
        const std::string& cell = cells[places[i]->index];
        const std::string unit = UnitInCell(cell);
        if (unit.empty() && LettersAndDigits(cell).empty()) continue;
        StateUnit(line, unit.empty() ? cell : unit, columns[i], *places[i]);
      }
      continue;
    }
    if (units.empty()) units.push_back(UnitAfterNames(line, columns, row_size));
    for (const std::string& unit : units) {
      if (unit.empty()) continue;
      const Quantity quantity = QuantityOfUnit(unit);
      for (const size_t i : measured) {
        if (quantity == Quantity::kOther || quantity == QuantityOfColumn(columns[i])) {
          StateUnit(line, unit, columns[i], *places[i]);
        }
      }
    }
  }
}

void ShareLengthUnit(const TableLines& table, const std::vector<Column>& columns, Places& places) {
  std::vector<Place*> lengths;
  size_t bare = 0;
  std::string unit;
  for (size_t i = 0; i < columns.size(); ++i) {
    if (!places[i] || QuantityOfColumn(columns[i]) != Quantity::kLength) continue;
    lengths.push_back(&*places[i]);
    if (places[i]->unit.empty()) ++bare;
    if (MetresPer(places[i]->unit) != 1) unit = places[i]->unit;
  }
  if (bare == 0 || unit.empty()) return;
  const Place* last =
      std::ranges::max(lengths, {}, [](const Place* place) { return place->index; });
  const bool bracketed = std::ranges::any_of(table.preamble, [&](const TableLine& line) {
    const size_t open = line.text.find_first_of("[(");
    if (open == std::string::npos ||
        !UnitsInCells(SplitCells(line.text, table.delimiter)).empty()) {
      return false;
    }
    return UnitInCell(line.text.substr(open, line.text.find_first_of("])", open) - open)) == unit;
  });
  if (bare + 1 < lengths.size() || last->unit.empty() || !bracketed) {
    throw InputError(fmt::format(
        "it gives only some of the coordinates in {0}; name each with its unit, such as x_{0}",
        unit));
  }
  for (Place* place : lengths) place->unit = unit;
}

}  // namespace boresight
