#pragma once

#include <stdexcept>

namespace boresight {

// The job or one of its files is at fault. The message names which, and the remedy.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace boresight
