#pragma once

#include "base/documents.h"

// Kept for programs that include it. New code uses base/documents.h.
namespace boresight::client {

using base::SecondDocumentLine;

}  // namespace boresight::client
