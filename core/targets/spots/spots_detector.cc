#include "core/targets/spots/spots_detector.h"

#include <fmt/format.h>

#include <algorithm>
#include <mutex>

#include "core/features/camera_rays.h"
#include "core/geometry/thinning.h"
#include "core/parallel.h"
#include "core/targets/spots/beam_matching.h"
#include "core/targets/spots/first_poses.h"
#include "core/targets/spots/spot_image.h"

namespace boresight::spots {
namespace {

constexpr size_t kLeastFrames = 5;
constexpr size_t kMostReturns = 5000;  // A camera could not tell more spots apart.

std::vector<RayAtPoint> RaysToSpots(const Camera& camera, const std::vector<Spot>& found) {
  std::vector<RayAtPoint> rays;
  for (const Spot& spot : found) {
    const auto ray = ObservePoint(camera, Vector3::Zero(), spot.pixel, spot.sigma_px);
    if (ray && camera.Contains(spot.pixel, spot.width_px)) rays.push_back(*ray);
  }
  return rays;
}

class SpotsDetector : public Detector {
 public:
  SpotsDetector(const Inputs& inputs, int first)
      : Detector(inputs, first, 1), returns_(inputs.shots()) {}

  Detections InCloud(const SearchState& /*state*/, const CloudCapture& capture) override {
    const std::scoped_lock lock(adding_);
    if (capture.view.returns().size() <= kMostReturns)
      returns_[capture.shot][capture.sensor] = capture.view.returns();
    return {};
  }

  Detections AcrossShots(const SearchState& state) override {
    Detections found;
    for (int camera = 0; camera < inputs().sensors(); ++camera) {
      if (inputs().IsCamera(camera) && state.cameras.HasLens(camera))
        DetectInFilm(state, camera, found);
    }
    return found;
  }

 private:
  // One camera's frames.
  struct Film {
    int camera;
    const Camera& lens;
    std::vector<int> shots = {};
    Grey background = {};
    Grey overlaid = {};  // The brightest that each pixel ever is.
    std::vector<std::vector<RayAtPoint>> spots = {};
  };

  Grey Load(int shot, int camera) const {
    return ToGrey(*inputs().captures().GetImage(shot, camera));
  }
  Film ReadFilm(int camera, const Camera& lens) const;
  void SplitMergedSpots(const Film& film, const BeamMatching& matching,
                        std::vector<Frame>& frames) const;
  void DetectInFilm(const SearchState& state, int camera, Detections& found) const;
  void MatchToBeams(const SearchState& state, const Film& film, int sensor,
                    Detections& found) const;
  TargetFinding NotFound(const Rig& rig, int camera, int sensor, const std::string& why) const;

  std::vector<std::map<int, std::vector<Return>>> returns_;  // By shot and sensor.
  std::mutex adding_;
};

SpotsDetector::Film SpotsDetector::ReadFilm(int camera, const Camera& lens) const {
  constexpr size_t kBackgroundFrames = 12;
  Film film{camera, lens};
  for (int shot = 0; shot < inputs().shots(); ++shot) {
    const Capture* capture = inputs().FindCapture(shot, camera);
    if (capture != nullptr && !capture->sources.empty() && !returns_[shot].empty())
      film.shots.push_back(shot);
  }
  if (film.shots.size() < kLeastFrames) return film;
  const std::vector<int> some = Thinned(film.shots, kBackgroundFrames);
  std::vector<Grey> greys(some.size());
  InParallel(static_cast<int>(some.size()), [&](int i) { greys[i] = Load(some[i], camera); });
  film.overlaid = film.background = Background(greys);

  film.spots.resize(film.shots.size());
  std::mutex overlaying;
  InParallel(static_cast<int>(film.shots.size()), [&](int i) {
    const Grey grey = Load(film.shots[i], camera);
    const SpotImage image(grey, film.background);
    film.spots[i] = RaysToSpots(lens, image.Fit(image.Peaks()));
    const std::scoped_lock lock(overlaying);
    film.overlaid = film.overlaid.max(grey);
  });
  return film;
}

// Spots that have merged into a bar have no peaks of their own. Once the pose is known, each beam
// seeds one.
void SpotsDetector::SplitMergedSpots(const Film& film, const BeamMatching& matching,
                                     std::vector<Frame>& frames) const {
  const Camera& camera = film.lens;
  InParallel(static_cast<int>(frames.size()), [&](int i) {
    std::vector<Vector2> seeds;
    for (const Return& sample : frames[i].returns) {
      const auto pixel = camera.Project(matching.camera_from_scanner * sample.Point());
      if (pixel && camera.Contains(*pixel)) seeds.push_back(*pixel);
    }
    const size_t matched = MatchSpots(frames[i], matching).size();
    if (4 * matched >= 3 * seeds.size()) return;
    const Frame again{
        frames[i].returns,
        RaysToSpots(camera,
                    SpotImage(Load(film.shots[i], film.camera), film.background).Fit(seeds))};
    if (MatchSpots(again, matching).size() > matched) frames[i] = again;
  });
}

TargetFinding SpotsDetector::NotFound(const Rig& rig, int camera, int sensor,
                                      const std::string& why) const {
  return {Reason::kTargetNotFound,
          Strength::kNote,
          {camera, rig.targets[first()].name},
          fmt::format("'{}' did not find the spots of '{}': {}.", rig.sensors[camera].name,
                      rig.sensors[sensor].name, why)};
}

void SpotsDetector::MatchToBeams(const SearchState& state, const Film& film, int sensor,
                                 Detections& found) const {
  const Rig& rig = state.rig;
  // Several scanners share the spots out among them.
  const double least_matched = 0.5 / static_cast<double>(returns_[film.shots[0]].size());
  const Camera& camera = film.lens;
  std::vector<Frame> frames;
  for (size_t i = 0; i < film.shots.size(); ++i) {
    const auto& by_sensor = returns_[film.shots[i]];
    frames.push_back(
        {by_sensor.contains(sensor) ? by_sensor.at(sensor) : std::vector<Return>(), film.spots[i]});
  }
  if (std::ranges::count_if(frames, [](const Frame& f) {
        return f.spots.size() >= 3 && !f.returns.empty();
      }) < static_cast<int>(kLeastFrames)) {
    found.findings.push_back(NotFound(
        rig, film.camera, sensor,
        "too few frames have both returns and spots that move. Darken the room, remove any "
        "infrared filter, expose so that the spots are bright but apart, and carry a cardboard "
        "through the beams"));
    return;
  }
  const Beams beams(frames);
  std::vector<Pose> starts = FirstPoses(camera, frames, beams);
  if (const auto expected = PredictMounting(state, film.camera, sensor))
    starts.push_back(expected->a_from_b);
  const std::vector<BeamMatching> matchings = FindBeamMatchings(frames, beams, starts);
  // By chance alone, spots are a quarter of a step from the nearest line.
  if (matchings.empty() || matchings[0].matched < least_matched ||
      matchings[0].sigma_px > 0.12 * beams.step_rad * camera.intrinsics().fx) {
    found.findings.push_back(NotFound(
        rig, film.camera, sensor,
        "its spots do not lie on a fan of lines that follows the ranges. Check that each image "
        "is of its scan's moment, move the cardboard slowly between near and far, and mount the "
        "camera off the plane of the scan"));
    return;
  }
  BeamMatching loose = matchings[0];
  loose.sigma_px = 2 * loose.sigma_px + 0.1;
  loose.range_sigma_m = std::max(loose.range_sigma_m, inputs().StatedRangeNoise(sensor));
  SplitMergedSpots(film, loose, frames);

  for (size_t i = 0; i < frames.size(); ++i) {
    const int shot = film.shots[i];
    Hypothesis hypothesis{.target = first(), .sensor_from_target = loose.camera_from_scanner};
    hypothesis.evidence.spots = MatchSpots(frames[i], loose);
    for (SpotOnBeam& spot : hypothesis.evidence.spots)
      spot.seen.sigma = std::max(spot.seen.sigma, matchings[0].sigma_px);
    if (hypothesis.evidence.spots.size() >= 3)
      found.AddBeams(shot, film.camera, sensor, {hypothesis});
  }
  if (matchings.size() > 1) {
    found.findings.push_back(
        {Reason::kAmbiguous,
         Strength::kSuspected,
         {film.camera, rig.targets[first()].name},
         fmt::format(
             "The spots that '{}' sees fit another numbering of the beams of '{}' about as well, "
             "{:.1f} degrees from this one. Use a cardboard whose ends are in view, and move it "
             "from side to side.",
             rig.sensors[film.camera].name, rig.sensors[sensor].name,
             Degrees(Difference(matchings[0].camera_from_scanner, matchings[1].camera_from_scanner)
                         .tail<3>()
                         .norm()))});
  }
}

void SpotsDetector::DetectInFilm(const SearchState& state, int camera, Detections& found) const {
  const Film film = ReadFilm(camera, state.cameras[camera]);
  for (int sensor = 0; sensor < inputs().sensors(); ++sensor) {
    if (inputs().IsCamera(sensor)) continue;
    if (film.spots.empty()) {
      found.findings.push_back(NotFound(
          state.rig, camera, sensor,
          fmt::format(
              "that takes {} or more shots, each with an image and a scan of at most {} returns",
              kLeastFrames, kMostReturns)));
    } else {
      MatchToBeams(state, film, sensor, found);
    }
  }
  if (film.spots.empty()) return;
  Image& picture = found.backdrops[{camera, first()}];
  picture = {static_cast<int>(film.overlaid.rows()), static_cast<int>(film.overlaid.cols()), {}};
  for (const uint8_t level : film.overlaid.reshaped())
    picture.rgb.insert(picture.rgb.end(), 3, level);
}

}  // namespace

std::unique_ptr<Detector> MakeSpotsDetector(const Inputs& inputs, int first) {
  return std::make_unique<SpotsDetector>(inputs, first);
}

}  // namespace boresight::spots
