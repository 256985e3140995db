#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "core/features/line_drawing.h"
#include "core/inputs/inputs.h"
#include "core/result.h"
#include "core/sensors/scan_traits.h"
#include "core/solve/association.h"

namespace boresight {

// For what belongs to no shot, such as point pairs.
constexpr int kNoShot = -1;

// What has been found of a job's targets, in one shot or in all, and why the rest was not.
struct Finds {
  using Key = std::tuple<int, int, int>;  // Shot, sensor and target.

  // Adds one capture's hypotheses. Their objects are renumbered, so that they differ from every
  // object that was kept before.
  void Keep(int shot, int sensor, std::vector<Hypothesis> found);

  // Adds a camera's readings of a target that is a range sensor's own beams, and that sensor's.
  void KeepBeams(int shot, int camera, int sensor, std::vector<Hypothesis> readings);

  // Adds all of `later`. Its objects are renumbered likewise, and its excuses replace these.
  void Absorb(Finds later);

  std::vector<Hypothesis> hypotheses;
  // For everything that was looked for: what to tell the user if it was not found.
  std::map<Key, std::string> excuses;
  std::vector<Finding> findings;
  // By hypothesis: the paper's test of a board in a cloud, and its vertices where they are
  // suitable.
  std::map<int, BoardTest> board_tests;
  std::map<int, std::vector<Vector3>> board_vertices;
  std::map<int, Image> backdrops;  // By camera: all its frames of laser spots, overlaid.
  int objects = 0;
};

// Captures are searched at the same time, so each has its own until they have all been.
struct FindsByShot : std::map<int, Finds> {
  std::map<std::pair<int, int>, Finds> by_capture;  // By shot and sensor.
};
Finds Gather(const FindsByShot& by_shot);

// A camera's image, decoded when it is first asked for.
class LazyImage {
 public:
  LazyImage(const Inputs& inputs, int shot, int camera)
      : inputs_(inputs), shot_(shot), camera_(camera) {}

  // Null for a capture that has none.
  const Image* Get();
  const LineDrawing& Drawing();  // Only for one that has.

 private:
  const Inputs& inputs_;
  int shot_;
  int camera_;
  std::shared_ptr<const Image> image_;
  std::optional<LineDrawing> drawing_;
};

// Turns a job's captures into hypotheses of its targets of one kind. The calls come in this order.
// Those that name a capture may come from several threads, and add only to that capture's finds.
class Finder {
 public:
  // `first` is the index in the rig of the first target of that kind.
  Finder(const Inputs& inputs, FindsByShot& finds, int first)
      : inputs_(inputs), finds_(finds), first_(first) {}
  virtual ~Finder() = default;

  // What one capture shows by itself, with its hints. A camera whose intrinsics are not known waits
  // until they have been guessed.
  virtual void LookInCloud(int /*shot*/, int /*sensor*/, const RangeView& /*view*/) {}
  virtual std::optional<Intrinsics> GuessLens(int /*camera*/) { return std::nullopt; }
  virtual void LookInImage(int /*shot*/, int /*camera*/, LazyImage& /*image*/) {}

  // What only all the shots together show.
  virtual void LookAcrossShots(const Association& /*so_far*/) {}

  // What an image shows where the other sensors' hypotheses and the expected mounting put it.
  virtual void LookAsPredicted(int /*shot*/, int /*camera*/, LazyImage& /*image*/,
                               const Association& /*so_far*/) {}

  // Whatever could be a target anywhere in an image, as each thing's readings. Nothing is kept.
  virtual std::vector<std::vector<Hypothesis>> Propose(int /*shot*/, int /*camera*/,
                                                       LazyImage& /*image*/) const {
    return {};
  }

 protected:
  const Inputs& inputs() const { return inputs_; }
  const Rig& rig() const { return inputs_.rig(); }
  Finds& finds(int shot) const { return finds_.at(shot); }
  Finds& finds(int shot, int sensor) const { return finds_.by_capture.at({shot, sensor}); }
  FindsByShot& all_finds() const { return finds_; }
  int first() const { return first_; }

  // Null when the target has none in that capture.
  const std::vector<Vector2>* FindClicks(int shot, int camera, int target) const;

  // Whether the camera has already sighted a target of this kind about here, in its frame.
  bool HasSighted(int shot, int camera, const Vector3& place_m, double within_m) const;
  bool HasSighted(int shot, int camera, const std::function<bool(const Pose&)>& is_there) const;

  // Each thing of this kind that other sensors saw in a shot, as its readings without their
  // evidence; of both, the likeliest first.
  std::vector<std::vector<Hypothesis>> ThingsSeen(int shot, int camera, bool doubtful_too) const;

 private:
  const Inputs& inputs_;
  FindsByShot& finds_;
  int first_;
};

// The tightest expectation of where a sensor is from a camera: direct, or through a sensor that
// has already been placed with it.
std::optional<PosePrior> ExpectVia(const Rig& rig, const Association& so_far, int camera,
                                   int sensor);

// Each is defined in the file of its name.
std::unique_ptr<Finder> MakeBoxFinder(const Inputs& inputs, FindsByShot& finds, int first);
std::unique_ptr<Finder> MakeBoardFinder(const Inputs& inputs, FindsByShot& finds, int first);
std::unique_ptr<Finder> MakePairsFinder(const Inputs& inputs, FindsByShot& finds, int first);
std::unique_ptr<Finder> MakeFieldFinder(const Inputs& inputs, FindsByShot& finds, int first);
std::unique_ptr<Finder> MakeSpotsFinder(const Inputs& inputs, FindsByShot& finds, int first);

}  // namespace boresight
