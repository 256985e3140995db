#include "server/api/amend.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <tuple>

#include "base/exclusion.h"
#include "base/text.h"
#include "server/api/checks.h"

namespace boresight::server {
namespace {

// Adds what the shot measured, and returns whether any of it is new.
bool Note(const v1::Shot& shot, std::set<std::string>& measured) {
  const size_t before = measured.size();
  for (const v1::Capture& capture : shot.captures()) {
    if (capture.inputs().empty()) measured.insert(capture.SerializeAsString());
    for (const v1::Input& input : capture.inputs())
      measured.insert(capture.sensor() + "\n" + input.sha256());
  }
  return measured.size() > before;
}

// A shot that counted twice would narrow the uncertainty, and could pass a job on no new evidence.
void AddShots(const v1::RerunJobRequest& request, v1::JobSpec& spec) {
  std::set<std::string> measured;
  for (const v1::Shot& shot : spec.shots()) Note(shot, measured);
  for (const v1::Shot& shot : request.more_shots()) {
    if (!Note(shot, measured) && !shot.captures().empty()) {
      RefuseInput(fmt::format(
          "shot {}: the job has all its captures already. Move the {}, and capture again.",
          spec.shots_size() + 1, spec.targets().empty() ? "vehicle" : "target"));
    }
    *spec.add_shots() = shot;
  }
}

void SetHint(const v1::CaptureHint& placed, v1::JobSpec& spec) {
  if (placed.shot() < 1 || placed.shot() > spec.shots_size()) {
    RefuseInput(fmt::format("hints: there is no shot {}. The job has {}, counted from 1.",
                            placed.shot(), spec.shots_size()));
  }
  if (base::IsExcluded(spec, placed.shot()))
    RefuseInput(fmt::format("hints: shot {} is excluded. Remove its hint.", placed.shot()));
  auto& captures = *spec.mutable_shots(placed.shot() - 1)->mutable_captures();
  const auto capture = std::ranges::find(captures, placed.sensor(), &v1::Capture::sensor);
  if (capture == captures.end()) {
    RefuseInput(fmt::format("hints: shot {} has no capture by {}. Name one of its sensors.",
                            placed.shot(), base::Quoted(placed.sensor())));
  }
  auto& hints = *capture->mutable_hints();
  const auto earlier = std::ranges::find(hints, placed.hint().target(), &v1::Hint::target);
  (earlier == hints.end() ? *hints.Add() : *earlier) = placed.hint();
}

}  // namespace

bool Amends(const v1::RerunJobRequest& request) {
  return !request.more_shots().empty() || !request.more_targets().empty() ||
         !request.hints().empty() || !request.exclude().empty();
}

v1::JobSpec Amend(v1::JobSpec spec, const v1::RerunJobRequest& request) {
  spec.mutable_targets()->MergeFrom(request.more_targets());
  spec.mutable_recordings()->MergeFrom(request.more_recordings());
  for (const v1::RecordingUse& use : request.more_recordings()) {
    if (std::ranges::any_of(use.moments(), &v1::Moment::moving)) spec.set_moving(true);
  }
  if (request.full_resolution()) spec.set_full_resolution(true);
  spec.set_pictures_later(request.pictures_later());
  AddShots(request, spec);
  spec.mutable_exclude()->MergeFrom(request.exclude());
  base::SetAsideExcluded(spec);
  std::set<std::tuple<int, std::string, std::string>> places;
  for (const v1::CaptureHint& placed : request.hints()) {
    if (!places.emplace(placed.shot(), placed.sensor(), placed.hint().target()).second) {
      RefuseInput(fmt::format("hints: two are for {} in shot {}, {}. Keep one.",
                              base::Quoted(placed.hint().target()), placed.shot(),
                              base::Quoted(placed.sensor())));
    }
    SetHint(placed, spec);
  }
  return spec;
}

}  // namespace boresight::server
