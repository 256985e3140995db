#pragma once

#include <stdexcept>

namespace boresight {

// An error in the job or in one of its files. The message says which, and how to correct it.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace boresight
