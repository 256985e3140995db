#pragma once

#include <vector>

#include "core/features/scan_segments.h"
#include "core/targets/board/patches.h"
#include "core/targets/detector.h"

namespace boresight::board {

// What range sensors saw that may be a board but gives no pose by itself: a scanner's straight
// segments, and a LiDAR's patches where the board's outline is not known. Each is kept until the
// cameras' detections say which is the board.
class FlatRegions {
 public:
  // `first` is the index in the rig of the target that has the first shape.
  FlatRegions(const std::vector<Shape>& shapes, int first, int shots, int sensors)
      : shapes_(shapes),
        first_(first),
        regions_(shots, std::vector<std::vector<Region>>(sensors)) {}

  void AddSweep(int shot, int sensor, const RangeView& view,
                const std::vector<std::optional<Eigen::AlignedBox3d>>& crops_m);
  void AddPatches(int shot, int sensor, int shape, const std::vector<Patch>& patches,
                  const ScanTraits& traits);

  // Matches each range sensor's regions to each camera's boards.
  Detections Match(const SearchState& state) const;

 private:
  struct Region {
    int shape = 0;
    int detection = 0;  // The same for one region under several shapes.
    std::vector<Vector3> span;
    Plane plane;
    std::vector<Return> returns;
    std::vector<Return> around;  // A segment's, with its neighbours in the sweep.
    ScanTraits traits;
  };

  Hypothesis HypothesisAt(const Region& region, const Pose& sensor_from_board) const;
  void MatchPair(const SearchState& state, int sensor, int camera, Detections& found) const;

  const std::vector<Shape>& shapes_;
  int first_;
  std::vector<std::vector<std::vector<Region>>> regions_;  // By shot and sensor.
};

}  // namespace boresight::board
