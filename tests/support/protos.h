#pragma once

#include <gmock/gmock.h>
#include <google/protobuf/text_format.h>

#include <stdexcept>
#include <string>

#include "base/error.h"

namespace boresight::test {

template <typename Message>
Message FromText(const std::string& text) {
  Message message;
  if (!google::protobuf::TextFormat::ParseFromString(text, &message)) {
    throw std::invalid_argument("bad text format: " + text);
  }
  return message;
}

// Matches a function that throws base::Error with this reason, and `text` in its message.
inline auto FailsWith(v1::ErrorReason reason, const std::string& text = "") {
  return testing::Throws<base::Error>(
      testing::AllOf(testing::Property(&base::Error::reason, reason),
                     testing::Property(&base::Error::what, testing::HasSubstr(text))));
}

}  // namespace boresight::test
