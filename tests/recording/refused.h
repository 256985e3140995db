#pragma once

#include <gmock/gmock.h>

#include <string>

#include "client/recording/errors.h"

namespace boresight::recording {

// Matches a callable that throws a ReadError whose message has this text.
inline auto Refused(const std::string& text) {
  return testing::ThrowsMessage<ReadError>(testing::HasSubstr(text));
}

}  // namespace boresight::recording
