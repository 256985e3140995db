#include "core/search/search.h"

#include <algorithm>
#include <utility>

namespace boresight {

Search::Search(const Inputs& inputs) : inputs_(inputs) {
  for (int shot = kNoShot; shot < inputs.shots(); ++shot) state_->by_shot[shot];
  for (int shot = 0; shot < inputs.shots(); ++shot) {
    for (int sensor = 0; sensor < inputs.sensors(); ++sensor)
      state_->by_shot.by_capture[{shot, sensor}];
  }
  // In the order of the rig's targets.
  int first = 0;
  const auto add = [&](const auto& targets, const auto& make) {
    if (!targets.empty()) finders_.push_back(make(inputs, state_->by_shot, first));
    first += static_cast<int>(targets.size());
  };
  add(inputs.job().boxes, MakeBoxFinder);
  add(inputs.job().boards, MakeBoardFinder);
  add(inputs.job().point_pairs, MakePairsFinder);
  add(inputs.job().control_fields, MakeFieldFinder);
  add(inputs.job().laser_spots, MakeSpotsFinder);
}

void Search::LookIn(int shot, int sensor) {
  if (finders_.empty()) return;
  if (inputs_.rig().sensors[sensor].is_camera) {
    LazyImage image(inputs_, shot, sensor);
    for (const auto& finder : finders_) finder->LookInImage(shot, sensor, image);
  } else {
    const auto view = inputs_.LoadView(shot, sensor);
    for (const auto& finder : finders_) finder->LookInCloud(shot, sensor, *view);
  }
}

std::optional<Intrinsics> Search::GuessLens(int camera) {
  for (const auto& finder : finders_) {
    if (auto lens = finder->GuessLens(camera)) return lens;
  }
  return std::nullopt;
}

void Search::LookAcrossShots(const Association& so_far) {
  for (const auto& finder : finders_) {
    finder->LookAcrossShots(so_far);
    Collect();
  }
}

void Search::LookAsPredicted(int shot, int camera, const Association& so_far) {
  LazyImage image(inputs_, shot, camera);
  for (const auto& finder : finders_) finder->LookAsPredicted(shot, camera, image, so_far);
}

std::vector<Hypothesis> Search::Propose(int shot, int camera) const {
  LazyImage image(inputs_, shot, camera);
  Finds proposed;
  for (const auto& finder : finders_) {
    for (std::vector<Hypothesis>& readings : finder->Propose(shot, camera, image))
      proposed.Keep(shot, camera, std::move(readings));
  }
  return proposed.hypotheses;
}

void Search::Keep(int shot, int sensor, std::vector<Hypothesis> readings) {
  state_->gathered = false;
  state_->by_shot.at(shot).Keep(shot, sensor, std::move(readings));
}

void Search::Collect() {
  state_->gathered = false;
  for (auto& [capture, finds] : state_->by_shot.by_capture)
    state_->by_shot.at(capture.first).Absorb(std::exchange(finds, {}));
}

const Finds& Search::finds() const {
  const std::scoped_lock lock(state_->gathering);
  if (!state_->gathered.exchange(true)) state_->all = Gather(state_->by_shot);
  return state_->all;
}

int Search::Root() const {
  const int reference = inputs_.rig().reference;
  const bool blind = std::ranges::count(hypotheses(), reference, &Hypothesis::sensor) == 0;
  return blind && !hypotheses().empty() ? hypotheses().front().sensor : reference;
}

}  // namespace boresight
