#pragma once

#include <string_view>

namespace boresight {

// Throws InputError, saying what it is and what to do, for a well-known format that is not read.
void RefuseForeignFormat(std::string_view bytes);

}  // namespace boresight
