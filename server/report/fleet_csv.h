#pragma once

#include <string>

#include "server/store/store.h"

namespace boresight::server {

// A row for each sensor of each vehicle's active version, and one for a vehicle that has none.
// docs/fleet.md has the columns.
std::string WriteFleetCsv(Store& store);

// In quotes, and after an apostrophe if a spreadsheet would take it for a formula, a number or a
// date.
std::string CsvText(const std::string& text);

}  // namespace boresight::server
