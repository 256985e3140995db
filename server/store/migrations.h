#pragma once

#include <span>

namespace boresight::server {

// The SQL that takes the schema from version N to N + 1 is element N. Stores in the field have run
// these: append, and never edit one that was released.
std::span<const char* const> Migrations();

}  // namespace boresight::server
