#pragma once

#include "client/exchange/source.h"

// The comments in which an export says which sensor each frame is. core/exports/legend.h writes
// them.
namespace boresight::exchange {

// The format that an export says it has. Empty for any other file.
std::string LegendFormat(const TextFile& file);

// Replaces what the source has of each sensor that the entry or the file's comments list. A lens
// that the legend leaves out stays. Each throws base::Error.
void AddLegendEntry(const Field& entry, Source& source);
void AddLegend(const TextFile& file, Source& source);

}  // namespace boresight::exchange
