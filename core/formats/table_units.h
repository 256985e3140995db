#pragma once

// The units that a table states apart from its columns' names.

#include <string>
#include <string_view>
#include <vector>

#include "core/formats/table_header.h"
#include "core/formats/table_rows.h"

namespace boresight {

// The unit in a cell such as "mm" or "[Feet]", spelled as a Place's is, or one that is known but
// not read, such as km. Empty if the cell is no unit.
std::string UnitInCell(std::string_view cell);

// Whether MetresPer converts it.
bool IsLengthUnit(std::string_view unit);

// The UnitInCell of each cell if most are units, and otherwise empty. "Units: mm" and "in mm" give
// only mm.
std::vector<std::string> UnitsInCells(std::vector<std::string> cells);

// Sets the columns' units from a row of units, or from a header that ends like "x y z in mm".
// Throws InputError if a column gets two units, or one that does not suit it.
void AddStatedUnits(const TableLines& table, bool has_header, const std::vector<Column>& columns,
                    Places& places);

// Applies the unit in a header like "x y z (mm)" to all three lengths. Throws InputError in any
// other case where some lengths have no unit and another is not in metres.
void ShareLengthUnit(const TableLines& table, const std::vector<Column>& columns, Places& places);

}  // namespace boresight
