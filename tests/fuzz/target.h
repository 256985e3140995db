#pragma once

// A parser's entry point for libFuzzer, and for the seeded property tests that CI runs.

#include <functional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace boresight::fuzz {

struct Target {
  std::string name;  // Letters, digits and underscores.
  // False if it refuses the bytes. Any exception that gets out is a bug.
  std::function<bool(std::string_view bytes)> read;
  std::function<std::vector<std::string>()> seeds;  // Small files that it must accept.
};

// The targets of one group: each boresight_fuzz() in CMakeLists.txt has a source that defines it.
std::vector<Target> Targets();

// For what must hold of whatever a parser accepts.
inline void Ensure(bool holds, const char* what) {
  if (!holds) throw std::logic_error(what);
}

// Makes Target::read of a function that refuses bad input by throwing a Refusal.
template <typename Refusal, typename Read>
auto Refusing(const Read& read) {
  return [read](std::string_view bytes) {
    try {
      read(bytes);
      return true;
    } catch (const Refusal& refusal) {
      Ensure(*refusal.what() != '\0', "a refusal names its cause");
      return false;
    }
  };
}

}  // namespace boresight::fuzz
