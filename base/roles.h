#pragma once

#include <string>

#include "boresight/v1/access_service.pb.h"

namespace boresight::base {

// `vehicle`, `viewer`, `operator` or `technician`.
std::string RoleWord(v1::Role role);

// The reverse. Throws Error.
v1::Role ParseRole(const std::string& word);

}  // namespace boresight::base
