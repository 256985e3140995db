#pragma once

#include <vector>

#include "core/sensors/scan_lines.h"
#include "core/solve/evidence.h"
#include "core/targets/board/shape.h"

namespace boresight::board {

// A board's outline, roughly placed in a range sensor's frame.
struct Placed {
  const Polygon& outline;
  Pose sensor_from_board;
  double scale = 1;
  double tolerance_m = 0;  // How far from its plane a return on it may end.
};

// Tells which returns end on a placed board.
class BoardHits {
 public:
  // A return may be `margin_m` outside the outline; if that is negative, it must be so far inside.
  BoardHits(const Placed& board, double margin_m);

  bool Contains(const Return& sample) const;

 private:
  Placed board_;
  Pose board_from_sensor_;
  Plane plane_;
  double margin_m_;
};

// Fills in how an edge's rays move for each metre of the beam's radius.
void AllowForAperture(const Pose& sensor_from_board, RaysOnEdge& edge);

// An edge for each side by which a scan line leaves the board. A line leaves it half way from its
// last return on the board to the next ray, which is the virtual point of Park et al. 2014, eq. 8.
// A line that runs into a hand, the floor or something in front gives none, and neither does one
// whose end may be a black square.
std::vector<RaysOnEdge> FindCrossings(const std::vector<Return>& patch, const ScanLines& scan,
                                      const Placed& board);

}  // namespace boresight::board
