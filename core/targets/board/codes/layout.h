#pragma once

#include <array>
#include <optional>
#include <vector>

#include "core/job.h"
#include "core/targets/board/codes/dictionary.h"
#include "core/targets/board/print.h"

namespace boresight::board {

// How a family's markers are printed.
struct MarkerStyle {
  const Dictionary* dictionary = nullptr;
  int border = 1;         // In cells.
  bool inverted = false;  // White on black.

  int Cells() const { return dictionary->bits + 2 * border; }
  bool operator==(const MarkerStyle&) const = default;

  // Rows count down from the top. Beyond the marker is its quiet zone.
  bool IsBlack(Code code, int row, int column) const;
};

// Where a coded pattern's parts are on its board. ChArUco, AprilGrid and loose markers differ in
// nothing else.
struct CodeLayout {
  struct Marker {
    int id = 0;
    Vector2 centre_m;
  };

  MarkerStyle style;
  double side_m = 0;
  bool turned = false;  // Each marker is half a turn from its dictionary's upright.
  std::vector<Marker> markers = {};
  Eigen::AlignedBox2d bounds_m = {};

  // The rest is for a lattice, which loose markers are not.
  double pitch_m = 0;
  double square_m = 0;  // The side of its plain squares.
  std::vector<Vector2> squares_m = {};
  // Where two black and two white areas meet. They are measured in place of the markers' corners.
  std::vector<Vector2> junctions_m = {};
  double junction_clear_m = 0;  // How far from a junction's edges nothing else is printed.

  void Shift(const Vector2& by_m);

  // Clockwise as it is seen, from the corner that is the top left in its dictionary.
  std::array<Vector2, 4> CornersOf(const Marker& marker) const;

  std::vector<Print::Patch> Patches() const;
};

// Nothing for a board with no codes. Its keys must have been checked.
std::optional<CodeLayout> CodeLayoutOf(const BoardTarget& board);

inline Eigen::AlignedBox2d SquareAbout(const Vector2& centre_m, double side_m) {
  return {Vector2(centre_m.array() - side_m / 2), Vector2(centre_m.array() + side_m / 2)};
}

}  // namespace boresight::board
