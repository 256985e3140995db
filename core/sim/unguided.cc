#include "core/sim/unguided.h"

#include <algorithm>
#include <cmath>

#include "core/sim/bay.h"
#include "core/sim/board_pair.h"

namespace boresight::sim {
namespace {

template <typename Item>
Item OneOf(Random& random, const std::vector<Item>& items) {
  return items[static_cast<size_t>(random.Uniform(0, static_cast<double>(items.size())))];
}

Vector3 AnyColour(Random& random) { return Vector3::Constant(0.55) + random.InCube(0.38); }

BayOptions DrawBay(const UnguidedOptions& options) {
  using enum ScanPattern;
  Random random(~options.seed);
  BayOptions bay{.seed = options.seed, .near_m = 2.3, .far_m = 3.5};
  PairRig& rig = bay.rig;
  rig.lidar = {OneOf<ScanPattern>(random, {kSpinning64, kSpinning64, kSpinning16, kSolidState}),
               random.Uniform(0.008, 0.02)};
  rig.lidar_rpy_rad.x() = OneOf<double>(random, {0, 0, Radians(180)});
  if (rig.lidar.pattern != kSolidState) rig.lidar_rpy_rad.z() = random.Uniform(0, Radians(360));
  rig.camera_offset_m = random.InCube(1).cwiseProduct(Vector3(0.3, 0.5, 0.25));
  rig.camera_rpy_rad.x() = OneOf<double>(random, {0, 0, Radians(90), Radians(180)});
  const bool fisheye = random.Uniform(0, 1) < 0.25;
  if (options.board) {
    rig.lens = fisheye ? SmallFisheyeLens() : SmallPinholeLens();
    bay.board = OneOf<BoardTarget>(
        random,
        {Diamond(), Triangle(), Pentagon(), {.name = "oblong", .size_m = Vector2(0.9, 0.65)}});
  } else {
    rig.lens = fisheye ? FisheyeLens() : PinholeLens();
    bay.box_size_m = Vector3(0.8, 0.58, 0.42) + random.InCube(0.06);
  }
  return bay;
}

// Windows with panes and posters on the wall ahead, and lines on the floor.
void Decorate(Random& random, Scene& hall) {
  const double wall_m = hall.front().size_m.x() / 2 - 0.01;
  for (int i = -3; i <= 3; ++i) {
    const Vector2 size_m = Vector2(1.1, 1.1) + random.InCube(0.4).head<2>();
    const Vector3 centre{wall_m, 2.0 * i + random.Uniform(-0.2, 0.2), random.Uniform(1.5, 3.5)};
    Block& hung = hall.emplace_back(Sheet(PoseFromXyzRpy(centre, {Radians(90), 0, Radians(-90)}),
                                          Polygon::Rectangle(size_m), AnyColour(random)));
    if (i % 2 != 0) continue;
    hung.picture = [size_m](const Vector2& place_m) {
      const Eigen::Array2d in_pane_m = (place_m.array().abs() - size_m.array() / 4).abs();
      return (in_pane_m < size_m.array() / 4 - 0.04).all() ? Vector3(0.75, 0.85, 1)
                                                           : Vector3(0.2, 0.2, 0.22);
    };
  }
  for (const double y_m : {-1.6, 1.6}) {
    hall.push_back(Sheet(PoseFromXyzRpy({5, y_m, 0.002}, Vector3::Zero()),
                         Polygon::Rectangle({7, 0.12}), {0.9, 0.8, 0.1}));
  }
}

// A label, a strip of tape and the edge of a shadow.
void Weather(Random& random, Block& board) {
  const Vector3 draw = random.InCube(1);
  const Vector3 label = AnyColour(random);
  board.picture = [draw, label, rgb = board.rgb](const Vector2& place_m) -> Vector3 {
    const double light = place_m.dot(draw.head<2>().normalized()) > 0.15 * draw.z() ? 0.7 : 1;
    if (((place_m - 0.1 * draw.tail<2>()).array().abs() < Eigen::Array2d(0.1, 0.07)).all())
      return light * label;
    return light * (std::abs(place_m.x() - 0.2 * draw.x()) < 0.025 ? 0.8 : 1) * rgb;
  };
}

// Decoys that stand to each side of where the target goes, and a little behind.
Scene Lookalikes(Bay& bay) {
  Random& random = bay.recorder.random;
  Scene scene;
  for (const double side : {-1, 1}) {
    Pose pose = bay.AnyPlace();
    pose.translation() = Vector3{4.6, side * random.Uniform(1.9, 2.4), random.Uniform(1.1, 1.6)};
    Scene decoy = bay.Standing(pose);
    Block& block = decoy.front();
    const Vector3 scale =
        side > 0 ? Vector3::Constant(OneOf<double>(random, {0.7, 1.35})) : Vector3(1.25, 0.8, 1.2);
    block.size_m = block.size_m.cwiseProduct(scale);
    if (block.outline) {
      std::vector<Vector2> vertices_m = block.outline->vertices();
      for (Vector2& vertex_m : vertices_m) vertex_m = vertex_m.cwiseProduct(scale.head<2>());
      block.outline = Polygon(vertices_m);
    }
    std::ranges::move(decoy, std::back_inserter(scene));
  }
  return scene;
}

// The cloud and the image show the target in different places, as if each saw a different twin.
void ShootTwins(Bay& bay) {
  bay.Shoot(bay.AnyPlace());
  std::vector<Shot>& shots = bay.recorder.recording.job.shots;
  const Capture cloud = shots.back().at("lidar");
  shots.pop_back();
  bay.Shoot(bay.AnyPlace());
  shots.back()["lidar"] = cloud;
}

}  // namespace

Recording RecordUnguided(const UnguidedOptions& options) {
  Bay bay(DrawBay(options));
  Random& random = bay.recorder.random;
  bay.target.rgb = AnyColour(random);
  if (options.board) Weather(random, bay.target);
  Decorate(random, bay.hall);
  if (options.snag == Catch::kDecoys || options.snag == Catch::kAbsent)
    std::ranges::move(Lookalikes(bay), std::back_inserter(bay.hall));
  for (int shot = 0; shot < options.shots; ++shot) {
    if (options.snag == Catch::kAbsent) {
      bay.recorder.Shoot(bay.hall);
    } else if (options.snag == Catch::kTwin) {
      ShootTwins(bay);
    } else {
      bay.Shoot(bay.AnyPlace());
    }
  }
  return bay.recorder.recording;
}

}  // namespace boresight::sim
