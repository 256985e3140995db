// Simulated sensors watch someone carry a board from pose to pose.

#include "client/recording/moments.h"

#include <gmock/gmock.h>

#include <functional>

#include "core/sim/instruments.h"
#include "tests/recording/messages.h"

namespace boresight::recording {
namespace {

// Each pose is held for the first 1.8 s of three.
constexpr double kPeriodS = 3;
constexpr double kHeldS = 1.8;

struct Script {
  std::vector<Vector3> poses = {
      {2.5, 0.7, 0.4}, {3.2, -0.1, -0.4}, {2.2, 0.2, 0.1}};  // x, y and turn.
  double held_s = kHeldS;
  bool chequered = true;
  double sway_m = 0.004;
  std::function<Vector2(double time_s)> walker = {};
  double flicker = 0;
  double camera_delay_s = 0.05;
  double camera_step_s = 0.2;
  std::vector<sim::Lidar> lidars = {{sim::ScanPattern::kSpinning16, 0.02}};
  bool camera = true;
  size_t most = 40;
};

sim::Block Person(const Vector2& place_m) {
  return {PoseFromXyzRpy({place_m.x(), place_m.y(), 0.85}, Vector3::Zero()),
          {0.25, 0.45, 1.7},
          {0.5, 0.1, 0.1}};
}

sim::Scene SceneAt(const Script& script, double time_s) {
  sim::Random fixed(1);
  sim::Scene scene = sim::Hall(fixed, 5.5);
  const size_t last = script.poses.size() - 1;
  const size_t index = std::min(static_cast<size_t>(std::max(time_s, 0.0) / kPeriodS), last);
  const double share = std::clamp(
      (time_s - kPeriodS * index - script.held_s) / (kPeriodS - script.held_s), 0.0, 1.0);
  const Vector3 pose =
      (1 - share) * script.poses[index] + share * script.poses[std::min(index + 1, last)];
  const Vector3 centre_m(pose.x(), pose.y() + script.sway_m * std::sin(4 * time_s),
                         1.3 + script.sway_m * std::cos(3 * time_s));
  scene.push_back(sim::Sheet(PoseFromXyzRpy(centre_m, {Radians(90), 0.5, Radians(90) + pose.z()}),
                             Polygon::Rectangle({0.9, 0.7}), Vector3::Constant(0.9)));
  if (script.chequered) {
    scene.back().picture = [](const Vector2& place_m) {
      return Vector3::Constant((10 * place_m.array() + 20).cast<int>().sum() % 2 == 0 ? 0.9 : 0.06)
          .eval();
    };
  }
  scene.push_back(Person({centre_m.x() + 0.5, centre_m.y()}));
  if (script.walker) scene.push_back(Person(script.walker(time_s)));
  return scene;
}

Glimpse Look(const Script& script, double time_s, sim::Random& random) {
  const Camera camera(Intrinsics{"pinhole", 160, 120, 110, 110, 79.5, 59.5, {}});
  boresight::Image image = sim::Photograph(
      SceneAt(script, time_s - script.camera_delay_s), camera,
      PoseFromXyzRpy({0, 0, 1.2}, Vector3::Zero()) * sim::BodyFromOptical(), random);
  const double exposure = 1 + script.flicker * random.Uniform(-1, 1);
  const double phase = random.Uniform(0, 6);
  std::string pixels;
  for (const uint8_t value : image.rgb) {
    const double band = 1 + script.flicker / 2 * std::sin(phase + 3e-4 * std::ssize(pixels));
    pixels += static_cast<char>(static_cast<int>(std::min(255.0, exposure * band * value)));
  }
  return GlimpseOf(Image{120, 160, "rgb8", false, 0, pixels});
}

// The points come in no order, and a different part of them each time.
Glimpse Sweep(const sim::Scene& scene, const sim::Lidar& lidar, const Pose& pose,
              sim::Random& random) {
  std::vector<std::array<float, 3>> points_m;
  const double kept =
      lidar.pattern == sim::ScanPattern::kSolidState ? random.Uniform(0.03, 0.1) : 1;
  for (const Vector3& point : sim::Scan(scene, lidar, pose, random).points) {
    if (random.Uniform(0, 1) > kept) continue;
    points_m.push_back(
        std::to_array<float>({static_cast<float>(point.x()), static_cast<float>(point.y()),
                              static_cast<float>(point.z())}));
    std::swap(points_m.back(),
              points_m[static_cast<size_t>(random.Uniform(0, std::ssize(points_m)))]);
  }
  return GlimpseOf(ReadCloud(test::Driver().Points(points_m).bytes, "ros1"));
}

struct Outcome {
  Moments moments;
  std::vector<int> poses;  // Of each moment: the one that all its frames show, or else -1.
};

Outcome Play(const Script& script) {
  sim::Random random(7);
  const double length_s = kPeriodS * (std::ssize(script.poses) - 1) + std::max(script.held_s, 0.2);
  std::vector<Track> tracks;
  const auto film = [&](double start_s, double step_s, const std::function<Glimpse(double)>& look) {
    Track& track = tracks.emplace_back();
    for (int i = 0; start_s + i * step_s < length_s; ++i) {
      const Glimpse glimpse = look(start_s + i * step_s);
      track.Add(static_cast<int64_t>(1e9 * (start_s + i * step_s)), {0, Place::InRow{1}}, &glimpse);
    }
  };
  for (const sim::Lidar& lidar : script.lidars) {
    const Pose pose = PoseFromXyzRpy({0, 0.3 * std::ssize(tracks), 1.3}, Vector3::Zero());
    film(0, 0.2,
         [&](double time_s) { return Sweep(SceneAt(script, time_s), lidar, pose, random); });
  }
  if (script.camera)
    film(0.07, script.camera_step_s, [&](double time_s) { return Look(script, time_s, random); });

  std::vector<const Track*> pointers;
  for (const Track& track : tracks) pointers.push_back(&track);
  Outcome outcome = {FindStillMoments(pointers, {.most = script.most}), {}};
  for (const Moment& moment : outcome.moments.chosen) {
    int pose = static_cast<int>(Seconds(moment.end_ns + moment.start_ns) / 2 / kPeriodS);
    for (size_t i = 0; i < tracks.size(); ++i) {
      if (moment.frames[i].empty()) pose = -1;
      for (const size_t frame : moment.frames[i]) {
        const double delay_s = i < script.lidars.size() ? 0 : script.camera_delay_s;
        const double into_s =
            Seconds(tracks[i].frames()[frame].time_ns) - delay_s - kPeriodS * pose;
        if (into_s < 0 || into_s > script.held_s) pose = -1;
      }
    }
    outcome.poses.push_back(pose);
  }
  return outcome;
}

using testing::ElementsAre;

TEST(Moments, AreTheHeldPosesDespiteFlickerAndALateCamera) {
  const Outcome outcome = Play({.flicker = 0.2, .camera_delay_s = 0.4});
  EXPECT_THAT(outcome.poses, ElementsAre(0, 1, 2));
  for (const Moment& moment : outcome.moments.chosen) EXPECT_FALSE(moment.disturbed);
}

TEST(Moments, AreFoundByAScannerAndASlowCameraOnAPlainBoard) {
  EXPECT_THAT(Play({.chequered = false, .camera_step_s = 0.8, .lidars = {sim::Scanner()}}).poses,
              ElementsAre(0, 1, 2));
}

TEST(Moments, AreFoundByLidarsAloneWhosePatternNeverRepeats) {
  const Outcome outcome = Play(
      {.lidars = {{sim::ScanPattern::kSolidState, 0.03}, {sim::ScanPattern::kSpinning16, 0.03}},
       .camera = false});
  EXPECT_THAT(outcome.poses, ElementsAre(0, 1, 2));
  for (const Moment& moment : outcome.moments.chosen) EXPECT_FALSE(moment.disturbed);
}

TEST(Moments, OutlastSomeoneWhoWalksBehindTheCamera) {
  const auto behind = [](double time_s) { return Vector2(-2, 2 * std::sin(time_s)); };
  EXPECT_THAT(Play({.poses = {{2.5, 0.7, 0.4}}, .walker = behind}).poses, ElementsAre(0));
}

TEST(Moments, OutlastSomeoneWhoWalksAboutInView) {
  const auto aside = [](double time_s) {
    return Vector2(4.3 + 0.5 * std::cos(2 * time_s), -2 + 0.5 * std::sin(2 * time_s));
  };
  const Outcome outcome = Play({.walker = aside});
  EXPECT_THAT(outcome.poses, ElementsAre(0, 1, 2));
  for (const Moment& moment : outcome.moments.chosen) EXPECT_TRUE(moment.disturbed);
}

TEST(Moments, AreNoneWhileTheBoardKeepsMoving) {
  // At about 0.1 m/s.
  const std::vector<Vector3> path = {{2.5, 0, 0}, {2.5, 0.3, 0}, {2.7, 0.6, 0.1}};
  for (const bool chequered : {true, false})
    EXPECT_THAT(Play({.poses = path, .held_s = 0, .chequered = chequered}).poses,
                testing::IsEmpty());
}

TEST(Moments, ShowEachPoseOnceAndNoMoreThanAsked) {
  const Vector3 first(2.5, 0.7, 0.4);
  const Outcome outcome = Play(
      {.poses = {first, {3, 0, 0}, first, {2, -0.5, 0}}, .lidars = {sim::Scanner()}, .most = 3});
  EXPECT_THAT(outcome.poses, testing::AnyOf(ElementsAre(0, 1, 3), ElementsAre(1, 2, 3)));
  EXPECT_EQ(outcome.moments.repeats, 1);
  EXPECT_EQ(outcome.moments.beyond_most, 0);
}

}  // namespace
}  // namespace boresight::recording
