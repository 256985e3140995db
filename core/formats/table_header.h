#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/formats/table_rows.h"

namespace boresight {

// A column that a reader expects to find in a table.
struct Column {
  enum class Role { kRequired, kOptional, kId };

  // In lower case and without punctuation, the best first. Messages use the first.
  std::vector<std::string_view> names;
  Role role = Role::kRequired;
};

// A pixel's column and row.
Column UColumn();
Column VColumn();

// Where a table has a column.
struct Place {
  size_t index = 0;
  std::string unit = {};  // As its name gives it: m, cm, mm, ft, in, rad, deg or px. Else empty.
};

using Places = std::vector<std::optional<Place>>;  // One for each Column.

// Splits a possible header into names, each normalised by LettersAndDigits and joined to its unit.
std::vector<std::string> SplitNames(std::string_view line, char delimiter);

// Where the column is among such names.
std::optional<Place> FindColumn(const std::vector<std::string>& names, const Column& column);

// The columns' positions according to the last header above the rows that names all the required
// ones, if there is one. An id column needs no name if it comes first. Throws InputError.
std::optional<Places> ReadHeader(const TableLines& table, const std::vector<Column>& columns);

// Throws InputError if a header that names only some of the columns has them in other places.
void CheckPartialHeader(const TableLines& table, const std::vector<Column>& columns,
                        const Places& assumed);

// Such as "id x y z".
std::string NamesOf(const std::vector<Column>& columns);

// The metres in a Place's unit; 1 unless that is cm, mm, ft or in.
double MetresPer(std::string_view unit);

}  // namespace boresight
