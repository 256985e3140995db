#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/formats/table_header.h"
#include "core/formats/table_rows.h"

namespace boresight {

// A small table as a person or a spreadsheet writes it. Columns are addressed by their index in the
// constructor's list. Anything that could be misread throws an InputError that gives its line.
class Table {
 public:
  // Without a header, the columns are taken to stand in the order given.
  Table(std::string_view text, std::vector<Column> columns);

  bool has_header() const { return has_header_; }
  std::span<const TableLine> rows() const { return lines_.rows; }
  const TableLine& typical_row() const { return lines_.rows[lines_.typical]; }

  // Sets where the columns are, for a table without a header whose shape shows another order.
  void Rearrange(Places places) { places_ = std::move(places); }

  // Checks that every row has the columns in the same places. Call it before reading any.
  void CheckLayout() const;

  // Reads units that are stated separately from the column names, as in a row of units.
  void ReadUnits();

  // Call after ReadUnits. A length column without a unit takes that of the others; see
  // ShareLengthUnit.
  void ShareUnits();

  const std::optional<Place>& place(size_t column) const { return places_[column]; }

  // Whether the row has a cell for the column, but that cell is empty.
  bool IsEmpty(const TableLine& row, size_t column) const;

  const std::string& Text(const TableLine& row, size_t column) const;
  double Number(const TableLine& row, size_t column) const;  // NaN and infinity too.
  double FiniteNumber(const TableLine& row, size_t column) const;

 private:
  void CheckWidths() const;
  void CheckBlankGroups() const;
  void CheckDecimalMarks() const;

  TableLines lines_;
  std::vector<Column> columns_;
  Places places_;
  bool has_header_ = false;
};

[[noreturn]] void RefuseRow(const TableLine& row, std::string_view fault, std::string_view remedy);

}  // namespace boresight
