#pragma once

#include <vector>

#include "core/job.h"
#include "core/solve/rig.h"
#include "core/targets/board/shape.h"

namespace boresight {

// The targets of a valid job that tie sensors together, kind by kind.
std::vector<TargetModel> RigTargets(const Job& job);

// A board's outline as the job gives it; none if it gives none. A rectangle's sides may come in
// either order, so the longer goes with a centred checkerboard's longer side.
std::vector<Vector2> StatedOutline(const BoardTarget& board);

board::Shape ShapeOf(const BoardTarget& board);

// In the target's frame, if it is of this size. A board's go round it. Other kinds than boxes and
// boards have none.
std::vector<Vector3> CornersOf(const TargetModel& target, const Vector3& size_m);

}  // namespace boresight
