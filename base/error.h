#pragma once

#include <stdexcept>
#include <string>

#include "boresight/v1/error.pb.h"

namespace boresight::base {

// A failure that has a reason in the API. It keeps it from a worker to the client's caller.
class Error : public std::runtime_error {
 public:
  Error(v1::ErrorReason reason, const std::string& message)
      : std::runtime_error(message), reason_(reason) {}
  explicit Error(const v1::Error& error) : Error(error.reason(), error.message()) {}

  v1::ErrorReason reason() const { return reason_; }

 private:
  v1::ErrorReason reason_;
};

}  // namespace boresight::base
