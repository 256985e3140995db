#pragma once

#include "base/documents.h"

namespace boresight::client {

using base::SecondDocumentLine;

}  // namespace boresight::client
