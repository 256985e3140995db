#include <fmt/format.h>

#include <algorithm>
#include <mutex>

#include "core/features/camera_rays.h"
#include "core/geometry/thinning.h"
#include "core/parallel.h"
#include "core/targets/detector.h"
#include "core/targets/spots/beam_matching.h"
#include "core/targets/spots/first_poses.h"
#include "core/targets/spots/spot_image.h"

namespace boresight {
namespace {

constexpr size_t kLeastFrames = 5;
constexpr size_t kMostReturns = 5000;  // A camera could not tell more spots apart.

class SpotsFinder : public Finder {
 public:
  SpotsFinder(const Inputs& inputs, FindsByShot& finds, int first)
      : Finder(inputs, finds, first), returns_(inputs.shots()) {}

  void LookInCloud(int shot, int sensor, const RangeView& view) override {
    const std::scoped_lock lock(adding_);
    if (view.returns().size() <= kMostReturns) returns_[shot][sensor] = view.returns();
  }

  void LookAcrossShots(const Association& so_far) override {
    for (int camera = 0; camera < inputs().sensors(); ++camera) {
      if (rig().sensors[camera].is_camera && inputs().HasLens(camera)) LookThrough(camera, so_far);
    }
  }

 private:
  // One camera's frames.
  struct Film {
    int camera = 0;
    std::vector<int> shots;
    spots::Grey background;
    spots::Grey overlaid;  // The brightest that each pixel ever is.
    std::vector<std::vector<RayAtPoint>> spots;
  };

  spots::Grey Load(int shot, int camera) const {
    return spots::ToGrey(*inputs().ShareImage(shot, camera));
  }
  std::vector<RayAtPoint> See(int camera, const std::vector<spots::Spot>& found) const;
  Film Develop(int camera) const;
  void Unmeld(const Film& film, const spots::BeamMatching& matching,
              std::vector<spots::Frame>& frames) const;
  void LookThrough(int camera, const Association& so_far);
  void Link(const Film& film, int sensor, const Association& so_far);
  void Fail(int camera, int sensor, const std::string& why);

  std::vector<std::map<int, std::vector<Return>>> returns_;  // By shot and sensor.
  std::mutex adding_;
};

std::vector<RayAtPoint> SpotsFinder::See(int camera, const std::vector<spots::Spot>& found) const {
  std::vector<RayAtPoint> rays;
  for (const spots::Spot& spot : found) {
    const auto ray = SeePoint(inputs().camera(camera), Vector3::Zero(), spot.pixel, spot.sigma_px);
    if (ray && inputs().camera(camera).Contains(spot.pixel, spot.width_px)) rays.push_back(*ray);
  }
  return rays;
}

SpotsFinder::Film SpotsFinder::Develop(int camera) const {
  constexpr size_t kBackgroundFrames = 12;
  Film film;
  film.camera = camera;
  for (int shot = 0; shot < inputs().shots(); ++shot) {
    const Capture* capture = inputs().FindCapture(shot, camera);
    if (capture != nullptr && !capture->sources.empty() && !returns_[shot].empty())
      film.shots.push_back(shot);
  }
  if (film.shots.size() < kLeastFrames) return film;
  const std::vector<int> some = Thinned(film.shots, kBackgroundFrames);
  std::vector<spots::Grey> greys(some.size());
  InParallel(static_cast<int>(some.size()), [&](int i) { greys[i] = Load(some[i], camera); });
  film.overlaid = film.background = spots::Background(greys);

  film.spots.resize(film.shots.size());
  std::mutex overlaying;
  InParallel(static_cast<int>(film.shots.size()), [&](int i) {
    const spots::Grey grey = Load(film.shots[i], camera);
    const spots::SpotImage image(grey, film.background);
    film.spots[i] = See(camera, image.Fit(image.Peaks()));
    const std::scoped_lock lock(overlaying);
    film.overlaid = film.overlaid.max(grey);
  });
  return film;
}

// Spots that have melded into a bar have no peaks of their own. Once the pose is known, each beam
// seeds one.
void SpotsFinder::Unmeld(const Film& film, const spots::BeamMatching& matching,
                         std::vector<spots::Frame>& frames) const {
  const Camera& camera = inputs().camera(film.camera);
  InParallel(static_cast<int>(frames.size()), [&](int i) {
    std::vector<Vector2> seeds;
    for (const Return& sample : frames[i].returns) {
      const auto pixel = camera.Project(matching.camera_from_scanner * sample.Point());
      if (pixel && camera.Contains(*pixel)) seeds.push_back(*pixel);
    }
    const size_t matched = spots::MatchSpots(frames[i], matching).size();
    if (4 * matched >= 3 * seeds.size()) return;
    const spots::Frame again{
        frames[i].returns,
        See(film.camera,
            spots::SpotImage(Load(film.shots[i], film.camera), film.background).Fit(seeds))};
    if (spots::MatchSpots(again, matching).size() > matched) frames[i] = again;
  });
}

void SpotsFinder::Fail(int camera, int sensor, const std::string& why) {
  const std::string& name = rig().sensors[camera].name;
  finds(kNoShot).findings.push_back({"TARGET_NOT_FOUND",
                                     fmt::format("'{}' did not find the spots of '{}': {}.", name,
                                                 rig().sensors[sensor].name, why),
                                     name, rig().targets[first()].name, 0, false});
}

void SpotsFinder::Link(const Film& film, int sensor, const Association& so_far) {
  // Several scanners share the spots out among them.
  const double least_matched = 0.5 / static_cast<double>(returns_[film.shots[0]].size());
  const Camera& camera = inputs().camera(film.camera);
  std::vector<spots::Frame> frames;
  for (size_t i = 0; i < film.shots.size(); ++i) {
    const auto& by_sensor = returns_[film.shots[i]];
    frames.push_back(
        {by_sensor.contains(sensor) ? by_sensor.at(sensor) : std::vector<Return>(), film.spots[i]});
  }
  if (std::ranges::count_if(frames, [](const spots::Frame& f) {
        return f.spots.size() >= 3 && !f.returns.empty();
      }) < static_cast<int>(kLeastFrames)) {
    Fail(film.camera, sensor,
         "too few frames have both returns and spots that move. Darken the room, remove any "
         "infrared filter, expose so that the spots are bright but apart, and carry a cardboard "
         "through the beams");
    return;
  }
  const spots::Beams beams(frames);
  std::vector<Pose> starts = spots::FirstPoses(camera, frames, beams);
  if (const auto expected = ExpectVia(rig(), so_far, film.camera, sensor))
    starts.push_back(expected->a_from_b);
  const std::vector<spots::BeamMatching> matchings =
      spots::FindBeamMatchings(frames, beams, starts);
  // By chance alone, spots are a quarter of a step from the nearest line.
  if (matchings.empty() || matchings[0].matched < least_matched ||
      matchings[0].sigma_px > 0.12 * beams.step_rad * camera.intrinsics().fx) {
    Fail(film.camera, sensor,
         "its spots do not lie on a fan of lines that follows the ranges. Check that each image "
         "is of its scan's moment, move the cardboard slowly between near and far, and mount the "
         "camera off the plane of the scan");
    return;
  }
  spots::BeamMatching loose = matchings[0];
  loose.sigma_px = 2 * loose.sigma_px + 0.1;
  loose.range_sigma_m =
      std::max(loose.range_sigma_m, inputs().job().sensors[sensor].range_noise_m.value_or(0));
  Unmeld(film, loose, frames);

  for (size_t i = 0; i < frames.size(); ++i) {
    const int shot = film.shots[i];
    Hypothesis hypothesis{film.camera, shot, first(), 0, loose.camera_from_scanner, 0, false, {}};
    hypothesis.evidence.spots = spots::MatchSpots(frames[i], loose);
    for (SpotOnBeam& spot : hypothesis.evidence.spots)
      spot.seen.sigma = std::max(spot.seen.sigma, matchings[0].sigma_px);
    if (hypothesis.evidence.spots.size() >= 3)
      finds(shot).KeepBeams(shot, film.camera, sensor, {hypothesis});
  }
  if (matchings.size() > 1) {
    const std::string& name = rig().sensors[film.camera].name;
    finds(kNoShot).findings.push_back(
        {"AMBIGUOUS",
         fmt::format(
             "The spots that '{}' sees fit another numbering of the beams of '{}' about as well, "
             "{:.1f} degrees from this one. Use a cardboard whose ends are in view, and move it "
             "from side to side.",
             name, rig().sensors[sensor].name,
             Degrees(Difference(matchings[0].camera_from_scanner, matchings[1].camera_from_scanner)
                         .tail<3>()
                         .norm())),
         name, rig().targets[first()].name});
  }
}

void SpotsFinder::LookThrough(int camera, const Association& so_far) {
  const Film film = Develop(camera);
  for (int sensor = 0; sensor < inputs().sensors(); ++sensor) {
    if (rig().sensors[sensor].is_camera) continue;
    if (film.spots.empty()) {
      Fail(camera, sensor,
           fmt::format(
               "that takes {} or more shots, each with an image and a scan of at most {} returns",
               kLeastFrames, kMostReturns));
    } else {
      Link(film, sensor, so_far);
    }
  }
  if (film.spots.empty()) return;
  Image& picture = finds(kNoShot).backdrops[camera];
  picture = {static_cast<int>(film.overlaid.rows()), static_cast<int>(film.overlaid.cols()), {}};
  for (const uint8_t level : film.overlaid.reshaped())
    picture.rgb.insert(picture.rgb.end(), 3, level);
}

}  // namespace

std::unique_ptr<Finder> MakeSpotsFinder(const Inputs& inputs, FindsByShot& finds, int first) {
  return std::make_unique<SpotsFinder>(inputs, finds, first);
}

}  // namespace boresight
