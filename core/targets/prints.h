#pragma once

// What the rest of the program may ask about printed boards outside a calibration.

#include <string>
#include <vector>

#include "core/job.h"
#include "core/sensors/image.h"

namespace boresight {

// A printed pattern, as far as an image shows it.
struct ShownBoard {
  std::string pattern;        // Its key in a job file, such as "charuco".
  std::string keys;           // In a job file's words, without the lengths.
  std::vector<int> ids = {};  // Of the markers that were read, in rising order.
};

// Every pattern in an image, whatever its dictionary and layout. It needs no intrinsics.
std::vector<ShownBoard> FindShownBoards(const Image& image);

// A board as it is to be printed and cut. Lengths are in metres, with x right and y up.
struct BoardLayout {
  std::vector<Vector2> outline_m;  // The board's own or, if it states none, a margin.
  std::vector<Eigen::AlignedBox2d> black_m = {};  // They touch, but do not overlap.
  Holes holes = {};
};

// Throws InputError.
BoardLayout LayOut(const BoardTarget& board);

// The board's keys in a job file, one on each line.
std::vector<std::string> JobLines(const BoardTarget& board);

}  // namespace boresight
