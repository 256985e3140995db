#pragma once

#include "core/exports/sheet.h"

// What a format cannot say about its frames, and an import needs: which sensor each one is, of
// which kind, and with which lens. client/exchange/legend.h reads it.
namespace boresight::exports {

// A JSON object on one line.
std::string LegendEntry(const Sheet& sheet, const Link& link);

// Comment lines that start with `prefix`: one for the format, and one for each of the links.
std::string Legend(const Sheet& sheet, std::string_view prefix, const std::vector<Link>& links);

}  // namespace boresight::exports
