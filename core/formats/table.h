#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/formats/table_header.h"
#include "core/formats/table_rows.h"

namespace boresight {

// A small table as a person or a spreadsheet writes it, read by column. A column is its index in
// the constructor's list. Whatever could be misread throws InputError, with its line.
class Table {
 public:
  // Without a header, the columns are taken to stand in the order given.
  Table(std::string_view text, std::vector<Column> columns);

  bool has_header() const { return has_header_; }
  std::span<const TableLine> rows() const { return lines_.rows; }
  const TableLine& typical_row() const { return lines_.rows[lines_.typical]; }

  // For a table without a header, whose shape shows that its columns are elsewhere.
  void Rearrange(Places places) { places_ = std::move(places); }

  // Checks that every row has the columns in the same places. Call it before reading any.
  void CheckLayout() const;

  // Adds the units that stand apart from the names, as in a row of units, to the places.
  void ReadUnits();

  // After that, settles the unit of a length that has none, beside one that has.
  void ShareUnits();

  const std::optional<Place>& place(size_t column) const { return places_[column]; }

  // Whether the row keeps a place for the column, but has nothing in it.
  bool IsEmpty(const TableLine& row, size_t column) const;

  const std::string& Text(const TableLine& row, size_t column) const;
  double Number(const TableLine& row, size_t column) const;  // NaN and infinity too.
  double FiniteNumber(const TableLine& row, size_t column) const;

 private:
  void CheckWidths() const;
  void CheckDecimalMarks() const;

  TableLines lines_;
  std::vector<Column> columns_;
  Places places_;
  bool has_header_ = false;
};

[[noreturn]] void RefuseRow(const TableLine& row, std::string_view fault, std::string_view remedy);

}  // namespace boresight
