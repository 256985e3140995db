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
  // A return may be up to `margin_m` outside the outline. If that is negative, the return must be
  // at least that far inside.
  BoardHits(const Placed& board, double margin_m);

  bool Contains(const Return& sample) const;

 private:
  Placed board_;
  Pose board_from_sensor_;
  Plane plane_;
  double margin_m_;
};

// An edge for each side through which a scan line leaves the board. The crossing is taken half way
// between the line's last return on the board and the next ray, which is the virtual point of Park
// et al. 2014, eq. 8. There is no crossing where a line runs into a hand, the floor or an occluder,
// or where its end may be due to a black square.
std::vector<RaysOnEdge> FindCrossings(const std::vector<Return>& patch, const ScanLines& scan,
                                      const Placed& board);

}  // namespace boresight::board
