#include "core/render/comparison_pictures.h"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "core/assess/level_frame.h"
#include "core/geometry/thinning.h"
#include "core/parallel.h"
#include "core/render/cloud_pair_view.h"
#include "core/render/fusion.h"
#include "core/render/overlay.h"
#include "core/render/panels.h"
#include "core/render/picture_series.h"

namespace boresight {
namespace {

// A sensor's capture, and the range sensors whose clouds it is set against.
struct ComparedCapture {
  int shot = 0;
  int sensor = 0;
  std::vector<int> partners;
};

class Comparer {
 public:
  Comparer(const Solution& solution, bool solved)
      : solution_(solution), inputs_(*solution.inputs), rig_(solution.rig), solved_(solved) {}

  std::vector<ComparedCapture> Choose() const {
    constexpr size_t kMostOfASensor = 2;
    constexpr size_t kMostInAll = 12;
    if (!std::ranges::all_of(rig_.sensors, [](const auto& s) { return s.previous.has_value(); }))
      return {};
    std::vector<int> sensors;
    for (int sensor = 0; sensor < inputs_.sensors(); ++sensor) sensors.push_back(sensor);
    std::ranges::stable_sort(sensors, std::greater(), [&](int i) { return TolerancesMoved(i); });
    std::vector<ComparedCapture> chosen;
    for (size_t round = 0; round < kMostOfASensor; ++round) {
      for (const int sensor : sensors) {
        const std::vector<ComparedCapture> own = Thinned(CapturesOf(sensor), kMostOfASensor);
        if (round < own.size() && chosen.size() < kMostInAll) chosen.push_back(own[round]);
      }
    }
    return chosen;
  }

  Artifact Draw(const ComparedCapture& capture) const {
    std::vector<bool> sides = {false};
    if (IsFitted(capture.sensor) && IsFitted(capture.partners[0])) sides.push_back(true);
    const bool is_camera = inputs_.IsCamera(capture.sensor);
    std::vector<Panel> panels;
    for (const bool fresh : sides) {
      panels.push_back({fresh ? FreshLabel(capture) : "Checked version",
                        is_camera ? Overlaid(capture, fresh) : FromAbove(capture, fresh)});
    }
    const std::string how = is_camera ? "the clouds over the image"
                                      : fmt::format("from above, in orange, with {} in blue",
                                                    rig_.sensors[capture.partners[0]].name);
    return PictureSeries(rig_, capture.shot, capture.sensor)
        .Whole(Artifact::Kind::kComparison,
               how + (sides.size() > 1 ? ", by the checked version and by the fresh fit"
                                       : ", by the checked version; there is no fresh fit"),
               JoinPanels(panels));
  }

 private:
  bool IsFitted(int sensor) const { return solved_ && solution_.estimate.sensors[sensor]; }

  // In the reference's frame, by the fresh fit or by the checked version.
  Mounting MountingOf(int sensor, bool fresh) const {
    if (fresh) {
      return {solution_.PoseOf(sensor),
              inputs_.IsCamera(sensor) ? 0 : solution_.estimate.RangeOffset(sensor)};
    }
    const auto stored = [&](int i) {
      return *rig_.sensors[i].previous * rig_.sensors[i].PointsFromRays();
    };
    return {stored(rig_.reference).inverse() * stored(sensor),
            inputs_.sensor(sensor).previous_range_offset_m};
  }

  Vector6 Movement(int sensor, int against) const {
    const auto pose = [&](bool fresh) -> Pose {
      const auto of_points = [&](int i) -> Pose {
        return MountingOf(i, fresh).frame_from_sensor * rig_.sensors[i].PointsFromRays().inverse();
      };
      return of_points(against).inverse() * of_points(sensor);
    };
    return Difference(pose(true), pose(false));
  }

  double TolerancesMoved(int sensor) const {
    if (!IsFitted(sensor)) return 0;
    const Vector6 moved = Movement(sensor, rig_.reference);
    return std::max(moved.head<3>().norm() / rig_.ToleranceM(sensor),
                    moved.tail<3>().norm() / rig_.ToleranceRad(sensor));
  }

  std::string FreshLabel(const ComparedCapture& capture) const {
    const Vector6 moved = Movement(
        capture.sensor, capture.sensor == rig_.reference ? capture.partners[0] : rig_.reference);
    return fmt::format("Fresh fit: {:.0f} mm and {:.2f} deg from it", 1000 * moved.head<3>().norm(),
                       Degrees(moved.tail<3>().norm()));
  }

  // A range sensor is set against the shot's first, which is the reference if that is one.
  std::vector<ComparedCapture> CapturesOf(int sensor) const {
    std::vector<ComparedCapture> captures;
    for (int shot = 0; shot < inputs_.shots(); ++shot) {
      const Capture* own = inputs_.FindCapture(shot, sensor);
      std::vector<int> partners = inputs_.RangeSensorsIn(shot);
      if (own == nullptr || own->sources.empty() || partners.empty()) continue;
      std::ranges::stable_sort(partners, std::greater(),
                               [&](int i) { return std::pair(i == rig_.reference, IsFitted(i)); });
      if (partners[0] == sensor) continue;
      // Both sides show the same clouds.
      if (IsFitted(partners[0])) std::erase_if(partners, [&](int i) { return !IsFitted(i); });
      captures.push_back({shot, sensor, std::move(partners)});
    }
    return captures;
  }

  std::vector<FusedPoint> Fused(int shot, const std::vector<int>& sensors, bool fresh) const {
    std::vector<FusedPoint> points;
    for (const int i : sensors)
      AddToFused(*inputs_.captures().GetCloud(shot, i), i, MountingOf(i, fresh), points);
    return points;
  }

  Image Overlaid(const ComparedCapture& capture, bool fresh) const {
    constexpr double kPanelSidePx = 1280;
    const auto& [shot, camera, partners] = capture;
    const Camera& lens = fresh ? solution_.cameras[camera] : inputs_.stated_cameras()[camera];
    const Pose camera_from_reference = MountingOf(camera, fresh).frame_from_sensor.inverse();
    const std::shared_ptr<const Image> image = inputs_.captures().GetImage(shot, camera);
    return DrawOverlay(
        *image, lens,
        {FindVisible(Fused(shot, partners, fresh), lens, camera_from_reference), {}, {}},
        inputs_.job().full_resolution ? std::max(image->width, image->height) : kPanelSidePx);
  }

  // Both sides have the frame and the window that the checked version gives.
  Image FromAbove(const ComparedCapture& capture, bool fresh) const {
    const int partner = capture.partners[0];
    const auto points = [&](int sensor, bool by_fit, const Pose& frame_from_reference) {
      std::vector<Vector3> points_m;
      for (const FusedPoint& point : Fused(capture.shot, {sensor}, by_fit))
        points_m.push_back(frame_from_reference * point.position_m);
      return points_m;
    };
    const Pose level =
        LevelFrame(solution_, std::nullopt, points(partner, false, Pose::Identity()));
    Vector3 turn_rad = Vector3::Zero();
    if (IsFitted(capture.sensor))
      turn_rad = level.linear() * Movement(capture.sensor, rig_.reference).tail<3>();
    const CloudPairView view(points(capture.sensor, false, level), level.translation().z(),
                             turn_rad, rig_.sensors[capture.sensor].is_scanner);
    return view.Draw(points(partner, fresh, level), points(capture.sensor, fresh, level));
  }

  const Solution& solution_;
  const Inputs& inputs_;
  const Rig& rig_;
  bool solved_;
};

}  // namespace

std::vector<Artifact> DrawComparisons(const Solution& solution, bool solved) {
  const Comparer comparer(solution, solved);
  const std::vector<ComparedCapture> captures = comparer.Choose();
  std::vector<Artifact> pictures(captures.size());
  InParallel(static_cast<int>(captures.size()),
             [&](int i) { pictures[i] = comparer.Draw(captures[i]); });
  return pictures;
}

}  // namespace boresight
