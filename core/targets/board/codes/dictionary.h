#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

namespace boresight::board {

// A marker's cells inside its border, row by row from the top left. The first is the highest bit,
// and white is 1.
using Code = uint64_t;

// The code that is read if the marker's top right corner is taken for its top left.
Code FromNextCorner(Code code, int bits);

// The codes of a family of markers, upright: ArUco's from OpenCV, and AprilTag's from libapriltag.
struct Dictionary {
  std::string_view name;
  int bits = 0;                  // Along each side.
  int correctable_errors = 0;    // So few that clutter is still very unlikely to pass for a code.
  std::vector<Code> codes = {};  // By id.

  bool IsAprilTag() const { return name.starts_with("apriltag"); }

  struct Match {
    int id = 0;
    int top_left = 0;  // Which corner of the reading that is, clockwise from its own top left.
  };
  std::optional<Match> Identify(Code code) const;
};

// Among those of one size, a smaller ArUco dictionary is the start of the larger ones.
const std::vector<Dictionary>& Dictionaries();

// Null for an unknown name.
const Dictionary* FindDictionary(std::string_view name);

}  // namespace boresight::board
