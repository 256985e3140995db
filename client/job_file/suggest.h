#pragma once

#include "base/suggest.h"

namespace boresight::client {

using base::DescribeUnknown;

}  // namespace boresight::client
