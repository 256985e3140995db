#pragma once

#include <vector>

#include "core/features/scan_segments.h"
#include "core/targets/board/patches.h"
#include "core/targets/detector.h"

namespace boresight {

// What range sensors saw that may be a board but gives no pose by itself: a scanner's straight
// segments, and a LiDAR's patches where the board's outline is not known. Each is kept until the
// cameras' hypotheses say which is the board.
class FlatRegions {
 public:
  FlatRegions(const std::vector<board::Shape>& shapes, int shots, int sensors)
      : shapes_(shapes), regions_(shots, std::vector<std::vector<Region>>(sensors)) {}

  void AddSweep(int shot, int sensor, const RangeView& view,
                const std::vector<std::optional<Eigen::AlignedBox3d>>& crops_m);
  void AddPatches(int shot, int sensor, int shape, const std::vector<board::Patch>& patches,
                  const ScanTraits& traits);

  // Matches each sensor's regions to each camera's boards, and keeps them as hypotheses. `first` is
  // the first board's index in the rig.
  void Match(const Inputs& inputs, const Association& so_far, int first, FindsByShot& finds) const;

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

  Hypothesis Sight(const Region& region, const Pose& sensor_from_board) const;
  void MatchPair(const Inputs& inputs, const Association& so_far, int first, int sensor, int camera,
                 FindsByShot& finds) const;

  const std::vector<board::Shape>& shapes_;
  std::vector<std::vector<std::vector<Region>>> regions_;  // By shot and sensor.
};

}  // namespace boresight
