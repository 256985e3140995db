#include "core/formats/table.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/formats/digit_groups.h"
#include "core/formats/table_row.h"
#include "core/formats/table_units.h"
#include "core/formats/text.h"
#include "core/sensors/input_error.h"

namespace boresight {
namespace {

// The number of cells in a row, including empty ones at its end.
size_t Width(const TableLine& row, char delimiter) {
  if (delimiter == ' ') return row.cells.size();
  return SplitCells(row.text + delimiter + "end", delimiter).size() - 1;
}

// Drops the empty columns that come from a spreadsheet's margin, or from tabs doubled for
// alignment.
void DropEmptyColumns(std::vector<TableLine>& rows, size_t width) {
  for (size_t i = width; i-- > 0;) {
    const auto filled = [&](const TableLine& row) {
      return i < row.cells.size() && !row.cells[i].empty();
    };
    if (std::ranges::any_of(rows, filled)) continue;
    for (TableLine& row : rows) {
      if (i < row.cells.size()) row.cells.erase(row.cells.begin() + static_cast<ptrdiff_t>(i));
    }
  }
}

// Such a number spoils the choice of the delimiter, or makes a row look like a title. In a row that
// was split rightly, it matters only if its column is read.
void CheckNoGroupedCells(const TableLines& table) {
  for (const std::vector<TableLine>* lines : {&table.preamble, &table.rows}) {
    for (const TableLine& line : *lines) {
      const auto grouped = line.comment ? std::nullopt : FindGroupedNumber(line.text);
      if (grouped && (lines == &table.preamble || grouped->delimiter != table.delimiter))
        RefuseGroupedNumber(grouped->text, line.number);
    }
  }
}

}  // namespace

Table::Table(std::string_view text, std::vector<Column> columns)
    : lines_(SplitTable(text)), columns_(std::move(columns)) {
  if (text.find('\0') != std::string_view::npos) {
    throw InputError(
        fmt::format("it is not text; save it as CSV, with the columns {}", NamesOf(columns_)));
  }
  CheckNoGroupedCells(lines_);
  if (lines_.rows.empty()) {
    throw InputError(fmt::format("it has no rows of numbers; give a table with the columns {}",
                                 NamesOf(columns_)));
  }
  CheckWidths();
  if (auto places = ReadHeader(lines_, columns_)) {
    places_ = std::move(*places);
    has_header_ = true;
    return;
  }
  if (lines_.delimiter == '\t' || typical_row().cells[0].empty()) {
    const auto& cells = typical_row().cells;
    const size_t margin = std::ranges::find_if_not(cells, &std::string::empty) - cells.begin();
    DropEmptyColumns(lines_.rows, lines_.delimiter == '\t' ? cells.size() : margin);
  }
  for (size_t i = 0; i < columns_.size(); ++i) places_.emplace_back(Place{i});
}

void Table::CheckLayout() const {
  if (!has_header_) CheckPartialHeader(lines_, columns_, places_);
  CheckDecimalMarks();
  if (lines_.delimiter == ' ') CheckBlankGroups();
}

void Table::ReadUnits() { AddStatedUnits(lines_, has_header_, columns_, places_); }

void Table::ShareUnits() { ShareLengthUnit(lines_, columns_, places_); }

// Checks the rows' widths, because one missing or extra delimiter would shift every cell after it.
void Table::CheckWidths() const {
  if (lines_.delimiter != ' ' && lines_.delimiter != ',') return;
  const TableLine& typical = typical_row();
  const size_t width = Width(typical, lines_.delimiter);
  const size_t numbers = CountNumbersInARun(typical.cells);
  for (const TableLine& row : rows()) {
    const size_t found = Width(row, lines_.delimiter);
    if (found == width || CountNumbersInARun(row.cells) == numbers) continue;
    RefuseRow(row,
              fmt::format("it has {} cell{} where line {} has {}{}", found, found == 1 ? "" : "s",
                          typical.number, width, GroupingHint(row.cells, typical.cells)),
              "correct it, or start it with # if it is a remark");
  }
}

void Table::CheckBlankGroups() const {
  std::vector<size_t> numeric;
  size_t known = 0;  // The columns that are read, or that a header names.
  for (size_t column = 0; column < columns_.size(); ++column) {
    const std::optional<Place>& place = places_[column];
    if (!place) continue;
    known = std::max(known, place->index + 1);
    if (columns_[column].role != Column::Role::kId) numeric.push_back(place->index);
  }
  const std::vector<std::string>& typical = typical_row().cells;
  const auto names_all = [&](const TableLine& line) {
    return SplitNames(line.text, ' ').size() == typical.size();
  };
  if (typical.size() <= known || !ParseCell(typical[known]) ||
      (has_header_ && std::ranges::any_of(lines_.preamble, names_all)))
    return;
  BlankGroups groups;
  for (const TableLine& row : rows()) groups.Add(row.cells, numeric, row.number);
  groups.Finish();
}

void Table::CheckDecimalMarks() const {
  const TableLine* with_point = nullptr;
  const TableLine* with_comma = nullptr;
  size_t last = 0;
  for (size_t column = 0; column < columns_.size(); ++column) {
    const std::optional<Place>& place = places_[column];
    if (!place) continue;
    last = std::max(last, place->index);
    if (columns_[column].role == Column::Role::kId) continue;
    for (const TableLine& row : rows()) {
      if (place->index >= row.cells.size() || !ParseCell(row.cells[place->index])) continue;
      const std::string& cell = row.cells[place->index];
      if (with_point == nullptr && cell.find('.') != std::string::npos) with_point = &row;
      if (with_comma == nullptr && cell.find(',') != std::string::npos) with_comma = &row;
    }
  }
  if (with_point != nullptr && with_comma != nullptr) {
    RefuseRow(*with_comma,
              fmt::format("a number has a comma, and one in line {} a point", with_point->number),
              "use one decimal mark, and do not group thousands");
  }
  if (lines_.delimiter != ',' || with_point != nullptr || with_comma != nullptr) return;
  // Whole numbers only, and more of them than there should be: "1,5,2,5" may be 1.5 and 2.5.
  const TableLine& typical = typical_row();
  if (typical.text.find('.') != std::string::npos) return;
  const bool all_named = has_header_ && std::ranges::any_of(lines_.preamble, [&](const auto& line) {
                           return SplitCells(line.text, ',').size() >= typical.cells.size();
                         });
  // Tables with ids hold pixels or millimetres, which are often whole numbers followed by a flag,
  // so they may have one spare cell. Tables in metres may not.
  const size_t spare = columns_[0].role == Column::Role::kId ? 1 : 0;
  if (!all_named && typical.cells.size() > last + 1 + spare && ParseCell(typical.cells[last + 1])) {
    RefuseRow(typical, "its commas may part columns or mark decimals",
              "name every column in a header, or put semicolons between the columns");
  }
}

bool Table::IsEmpty(const TableLine& row, size_t column) const {
  const size_t index = places_[column].value().index;
  return index < row.cells.size() ? row.cells[index].empty() : index < Width(row, lines_.delimiter);
}

const std::string& Table::Text(const TableLine& row, size_t column) const {
  const size_t index = places_[column].value().index;
  if (index >= row.cells.size() || row.cells[index].empty()) {
    RefuseRow(row, fmt::format("it has no {}", columns_[column].names[0]),
              fmt::format("give {}, or remove the line", NamesOf(columns_)));
  }
  return row.cells[index];
}

double Table::Number(const TableLine& row, size_t column) const {
  const std::string& cell = Text(row, column);
  if (const std::optional<double> number = ParseCell(cell)) return *number;
  if (IsGroupedNumber(cell)) RefuseGroupedNumber(cell, row.number);
  RefuseRow(
      row,
      fmt::format("{} is '{}', which is not a number", columns_[column].names[0], Excerpt(cell)),
      cell.find('.') != std::string::npos && cell.find(',') != std::string::npos
          ? "do not group thousands"
          : "correct or remove the line");
}

double Table::FiniteNumber(const TableLine& row, size_t column) const {
  constexpr double kLargest = 1e30;  // Drivers write FLT_MAX for "none".
  const double number = Number(row, column);
  if (std::abs(number) < kLargest) return number;
  RefuseRow(row, fmt::format("{} is not a finite number", columns_[column].names[0]),
            "correct or remove the line");
}

void RefuseRow(const TableLine& row, std::string_view fault, std::string_view remedy) {
  throw InputError(
      fmt::format("line {}, '{}': {}; {}", row.number, Excerpt(Trim(row.text)), fault, remedy));
}

}  // namespace boresight
