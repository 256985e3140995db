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

// The UnitInCell of each, if most are units. Else none. "Units: mm" and "in mm" give only mm.
std::vector<std::string> UnitsInCells(std::vector<std::string> cells);

// Gives the places the units of a row of units, or of a header that ends like "x y z in mm". Throws
// InputError if a column gets two, or one that does not suit it.
void AddStatedUnits(const TableLines& table, bool has_header, const std::vector<Column>& columns,
                    Places& places);

// The unit of "x y z (mm)" is that of all three. Throws InputError if some lengths are otherwise
// left without a unit, beside one that is not in metres.
void ShareLengthUnit(const TableLines& table, const std::vector<Column>& columns, Places& places);

}  // namespace boresight
