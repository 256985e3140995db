#pragma once

#include "base/suggest.h"

// Kept for programs that include it. New code uses base/suggest.h.
namespace boresight::client {

using base::DescribeUnknown;

}  // namespace boresight::client
