#pragma once

#include <stdexcept>

namespace boresight::recording {

// A fault in what the user gave. Its message names the cause and the remedy.
class ReadError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Bytes that are missing, or are not what their format says. A reader keeps what came before.
class Damage : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Damage that consists only in an end that comes too soon.
class EarlyEnd : public Damage {
 public:
  EarlyEnd() : Damage("its compressed data end early") {}
};

}  // namespace boresight::recording
