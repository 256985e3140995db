#include "core/pictures.h"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <map>

#include "core/artifact_names.h"
#include "core/beam_pictures.h"
#include "core/capture_pictures.h"
#include "core/formats/cloud_writers.h"
#include "core/formats/image_codecs.h"
#include "core/parallel.h"
#include "core/plan.h"
#include "core/report/overlay.h"
#include "core/rig_targets.h"
#include "core/targets/box/cuboid.h"
#include "core/targets/camera_rays.h"
#include "core/targets/colour_sampler.h"

namespace boresight {
namespace {

constexpr double kCloseUpPx = 640;

class Renderer {
 public:
  Renderer(const Inputs& inputs, const Estimate& estimate, bool solved, const Finds& finds,
           const CapturePictures& captures)
      : inputs_(inputs),
        rig_(inputs.rig()),
        estimate_(estimate),
        solved_(solved),
        finds_(finds),
        captures_(captures) {}

  // Meanwhile, `also` is given the shot's fused cloud.
  void RenderShot(int shot, const std::function<void(const std::vector<FusedPoint>&)>& also) {
    const std::vector<int> lidars = inputs_.Lidars(shot);
    const std::vector<int> cameras = inputs_.Cameras(shot);
    std::vector<PointCloud> clouds;
    for (const int lidar : lidars) clouds.push_back(inputs_.LoadCloud(shot, lidar));
    std::vector<FusedPoint> cloud = Fuse(lidars, clouds);

    std::vector<Rendered> rendered(cameras.size() + lidars.size());
    InParallel(static_cast<int>(rendered.size()) + 1, [&](size_t i) {
      if (i == rendered.size()) {
        also(cloud);
      } else if (i < cameras.size()) {
        rendered[i] = RenderCamera(shot, cameras[i], cloud);
      } else {
        const size_t k = i - cameras.size();
        rendered[i].pictures = {captures_.OfCloud(shot, lidars[k], clouds[k])};
      }
    });
    // A point takes its colour from the camera that sees it most squarely.
    std::vector<float> cosines(cloud.size(), -2);
    for (size_t i = 0; i < cameras.size(); ++i) {
      for (const auto& [index, cosine, rgb] : rendered[i].colours) {
        if (cosine <= cosines[index]) continue;
        cosines[index] = cosine;
        cloud[index].camera = static_cast<int16_t>(cameras[i]);
        Eigen::Map<Eigen::Vector3<uint8_t>>(cloud[index].rgb.data()) = rgb;
      }
    }
    std::ranges::rotate(rendered, rendered.begin() + std::ssize(cameras));
    for (Rendered& one : rendered) std::ranges::move(one.pictures, std::back_inserter(artifacts));
    if (!cloud.empty()) {
      artifacts.push_back(
          {fmt::format("fused-shot{}.ply", shot + 1), "application/octet-stream",
           fmt::format("Shot {}: every LiDAR's points, coloured by the cameras", shot + 1), "",
           shot + 1, WritePly(cloud), Artifact::Kind::kFusedCloud});
    }
  }

  std::vector<Artifact> artifacts;

 private:
  bool Solved(int sensor) const { return solved_ && estimate_.sensors[sensor]; }

  struct Colour {
    size_t index = 0;
    float cosine = 0;
    Eigen::Vector3<uint8_t> rgb;
  };
  struct Rendered {
    std::vector<Artifact> pictures;
    std::vector<Colour> colours;  // Of the points that a camera sees.
  };

  Rendered RenderCamera(int shot, int camera, const std::vector<FusedPoint>& cloud) const {
    Rendered rendered;
    const std::optional<Image> image = inputs_.LoadImage(shot, camera);
    if (!image) return rendered;
    std::vector<VisiblePoint> visible;
    if (Solved(camera))
      visible = FindVisible(cloud, inputs_.camera(camera),
                            estimate_.model.reference_from_sensor[camera].inverse());
    const ColourSampler sample(*image);
    rendered.colours.reserve(visible.size());
    for (const auto& [index, pixel, range_m, cosine] : visible) {
      rendered.colours.push_back(
          {index, static_cast<float>(cosine),
           (ColourSampler::Rgb(sample(pixel.x(), pixel.y())).array() + 0.5F).cast<uint8_t>()});
    }
    RenderImage(shot, camera, *image, std::move(visible), rendered.pictures);
    std::ranges::move(captures_.OfImage(shot, camera, *image),
                      std::back_inserter(rendered.pictures));
    return rendered;
  }

  std::vector<FusedPoint> Fuse(const std::vector<int>& lidars,
                               const std::vector<PointCloud>& clouds) const {
    size_t count = 0;
    for (const PointCloud& cloud : clouds) count += cloud.points.size();
    std::vector<FusedPoint> points;
    points.reserve(count);
    for (size_t i = 0; i < lidars.size(); ++i) {
      const int lidar = lidars[i];
      const PointCloud& cloud = clouds[i];
      if (!Solved(lidar)) continue;
      const Pose& pose = estimate_.model.reference_from_sensor[lidar];
      const Matrix3 rotation = pose.linear();
      const double offset_m = estimate_.model.departures[Model::Bias(lidar)];
      for (const Vector3& point : cloud.points) {
        const Vector3 corrected =
            offset_m == 0 ? point : Vector3(point - offset_m * point.normalized());
        points.push_back({rotation * corrected + pose.translation(), static_cast<int16_t>(lidar)});
      }
    }
    return points;
  }

  std::vector<std::array<Vector3, 2>> Edges(const Model::Target& placement,
                                            const Pose& camera_from_reference) const {
    const Rig::Target& target = rig_.targets[placement.target];
    const Pose pose = camera_from_reference * placement.reference_from_target;
    const Vector3 fitted_m = estimate_.model.FittedSize(placement.target, target.size_m);
    std::vector<std::array<Vector3, 2>> edges;
    if (target.kind == Rig::Target::Kind::kBox) {
      const box::Cuboid cuboid{pose, fitted_m};
      for (const box::Cuboid::Edge& edge : cuboid.VisibleEdges())
        edges.push_back({cuboid.Corner(edge.start), cuboid.Corner(edge.end)});
    } else if (target.kind == Rig::Target::Kind::kBoard) {
      const std::vector<Vector3> corners = CornersOf(target, fitted_m);
      for (size_t i = 0; i < corners.size(); ++i)
        edges.push_back({pose * corners[i], pose * corners[(i + 1) % corners.size()]});
    }
    return edges;
  }

  void RenderImage(int shot, int sensor, const Image& image, std::vector<VisiblePoint> points,
                   std::vector<Artifact>& pictures) const {
    const Camera& camera = inputs_.camera(sensor);
    const std::string& name = rig_.sensors[sensor].name;
    const auto add = [&](const std::string& suffix, const std::string& what, const Image& picture) {
      pictures.push_back(
          {fmt::format("shot{}-{}{}.jpg", shot + 1, FilePart(rig_.sensors, sensor), suffix),
           "image/jpeg", fmt::format("Shot {}, {}: {}", shot + 1, name, what), name, shot + 1,
           WriteJpeg(picture, 80, Chroma::kHalved),
           suffix.empty() ? Artifact::Kind::kOverlay : Artifact::Kind::kCloseUp});
    };
    Overlay overlay{std::move(points), {}, {}};
    for (const auto& [target, hint] : inputs_.FindCapture(shot, sensor)->hints) {
      overlay.clicks_px.insert(overlay.clicks_px.end(), hint.corners_px.begin(),
                               hint.corners_px.end());
    }
    for (const Sighting& sighting : finds_.sightings) {
      if (sighting.shot != shot || sighting.sensor != sensor ||
          rig_.targets[sighting.target].kind != Rig::Target::Kind::kField)
        continue;
      for (const RayAtPoint& point : sighting.evidence.points) {
        if (const auto pixel = PixelOf(camera, point)) overlay.clicks_px.push_back(*pixel);
      }
    }
    if (!Solved(sensor)) {
      add("", "not solved", DrawOverlay(image, camera, overlay));
      return;
    }

    const Pose camera_from_reference = estimate_.model.reference_from_sensor[sensor].inverse();

    std::vector<std::array<Vector3, 2>> all_edges;
    std::map<int, int> copies;
    for (const Model::Target& placement : estimate_.model.placements) {
      if (placement.shot != shot) continue;
      overlay.edges = Edges(placement, camera_from_reference);
      all_edges.insert(all_edges.end(), overlay.edges.begin(), overlay.edges.end());
      // A close-up of a rejected view shows why it was rejected.
      const View view{sensor, placement.target, shot};
      if (std::ranges::count(estimate_.views, view) +
              std::ranges::count(estimate_.outliers, view) ==
          0)
        continue;
      if (const auto close_up = DrawCloseUp(image, camera, overlay, kCloseUpPx)) {
        const int copy = ++copies[placement.target];
        add("-" + FilePart(rig_.targets, placement.target) +
                (copy > 1 ? fmt::format("-{}", copy) : ""),
            "close-up of " + rig_.targets[placement.target].name, *close_up);
      }
    }
    overlay.edges = all_edges;
    add("", "the clouds and the fitted targets", DrawOverlay(image, camera, overlay));
  }

  const Inputs& inputs_;
  const Rig& rig_;
  const Estimate& estimate_;
  bool solved_;
  const Finds& finds_;
  const CapturePictures& captures_;
};

}  // namespace

std::vector<Artifact> RenderPictures(const Inputs& inputs, const Estimate& estimate,
                                     const Result& result, const Finds& finds,
                                     const Association& association) {
  const bool solved = result.verdict != Verdict::kFail;
  const CapturePictures captures(inputs, finds, association, result);
  int plan_shot = 0;
  while (plan_shot < inputs.shots() && inputs.Lidars(plan_shot).empty()) ++plan_shot;
  std::string plan;
  const auto draw_plan = [&](const std::vector<FusedPoint>& cloud) {
    if (solved) plan = DrawPlan(LayOutPlan(inputs, estimate, result.body, cloud));
  };
  std::vector<std::vector<Artifact>> by_shot(inputs.shots());
  InParallel(inputs.shots(), [&](int shot) {
    const auto has_a_thing = [&](const Model::Target& p) {
      return p.shot == shot && p.carrier < 0;
    };
    if (!inputs.job().laser_spots.empty() &&
        std::ranges::none_of(estimate.model.placements, has_a_thing))
      return;
    Renderer renderer(inputs, estimate, solved, finds, captures);
    renderer.RenderShot(shot, [&](const std::vector<FusedPoint>& cloud) {
      if (shot == plan_shot) draw_plan(cloud);
    });
    by_shot[shot] = std::move(renderer.artifacts);
    std::ranges::stable_sort(by_shot[shot], {},
                             [](const Artifact& a) { return a.kind > Artifact::Kind::kPlan; });
  });
  std::vector<Artifact> artifacts;
  for (std::vector<Artifact>& of_shot : by_shot)
    std::ranges::move(of_shot, std::back_inserter(artifacts));
  for (const auto& [camera, target, image] : DrawBeams(inputs, estimate, solved, finds)) {
    const Rig& rig = inputs.rig();
    artifacts.push_back({fmt::format("beams-{}-{}.jpg", FilePart(rig.sensors, camera),
                                     FilePart(rig.targets, target)),
                         "image/jpeg",
                         fmt::format("{}: {}, as seen and as the result places them",
                                     rig.sensors[camera].name, rig.targets[target].name),
                         rig.sensors[camera].name, 0, WriteJpeg(image, 85),
                         Artifact::Kind::kBeams});
  }
  if (solved) {
    if (plan.empty()) draw_plan({});
    artifacts.push_back({"plan.svg", "image/svg+xml", "The sensors, targets and body from above",
                         "", 0, std::move(plan), Artifact::Kind::kPlan});
  }
  return artifacts;
}

}  // namespace boresight
