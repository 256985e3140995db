#pragma once

#include <string_view>

namespace boresight {

// If the bytes are in a well-known format that is not supported, throws an InputError that names
// the format and says what to do.
void RefuseForeignFormat(std::string_view bytes);

}  // namespace boresight
