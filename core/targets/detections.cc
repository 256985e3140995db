#include "core/targets/detections.h"

#include <algorithm>
#include <iterator>

namespace boresight {

void Detections::Add(int shot, int sensor, std::vector<Hypothesis> found) {
  const int first = count;
  for (Hypothesis& hypothesis : found) {
    hypothesis.shot = shot;
    hypothesis.sensor = sensor;
    hypothesis.detection += first;
    count = std::max(count, hypothesis.detection + 1);
    hypotheses.push_back(std::move(hypothesis));
  }
}

void Detections::AddBeams(int shot, int camera, int range_sensor, std::vector<Hypothesis> found) {
  const Hypothesis own{.target = found.front().target, .parent_sensor = range_sensor};
  for (Hypothesis& hypothesis : found) hypothesis.parent_sensor = range_sensor;
  Add(shot, camera, std::move(found));
  const auto is_own = [&](const Hypothesis& h) {
    return h.shot == shot && h.sensor == range_sensor && h.target == own.target;
  };
  if (std::ranges::none_of(hypotheses, is_own)) Add(shot, range_sensor, {own});
}

void Detections::Merge(Detections later) {
  for (Hypothesis& hypothesis : later.hypotheses) {
    hypothesis.detection += count;
    hypotheses.push_back(std::move(hypothesis));
  }
  count += later.count;
  for (auto& [view, why] : later.failures) failures[view] = std::move(why);
  std::ranges::move(later.findings, std::back_inserter(findings));
  backdrops.merge(later.backdrops);
}

void Detections::SortByShot() {
  std::ranges::stable_sort(hypotheses, {}, &Hypothesis::shot);
  std::ranges::stable_sort(findings, {}, [](const TargetFinding& f) { return f.subject.shot; });
}

std::vector<TargetFinding> FindingsOf(const Detections& detections,
                                      const Association& association) {
  std::map<std::pair<int, int>, const Hypothesis*> chosen;
  for (const Hypothesis& h : detections.hypotheses) chosen.try_emplace({h.shot, h.detection}, &h);
  for (const Track& track : association.tracks) {
    for (const Track::Element& element : track.elements) {
      const Hypothesis& h = detections.hypotheses[element.hypothesis];
      chosen[{h.shot, h.detection}] = &h;
    }
  }
  std::vector<TargetFinding> findings = detections.findings;
  for (const auto& [detection, hypothesis] : chosen) {
    if (hypothesis->notes)
      std::ranges::copy(hypothesis->notes->findings, std::back_inserter(findings));
  }
  return findings;
}

std::vector<BoardTest> SuitabilityTests(const Detections& detections,
                                        const Association& association) {
  std::vector<BoardTest> tests;
  for (const Track& track : association.tracks) {
    for (const Track::Element& element : track.elements) {
      const auto& notes = detections.hypotheses[element.hypothesis].notes;
      if (notes && notes->suitability) tests.push_back(*notes->suitability);
    }
  }
  std::ranges::stable_sort(tests, {}, &BoardTest::shot);
  return tests;
}

void KeepLikelyOrientations(std::vector<Hypothesis>& hypotheses) {
  constexpr double kMostRelativeCost = 15;
  if (hypotheses.empty()) return;
  const double least = std::ranges::min(hypotheses, {}, &Hypothesis::cost).cost;
  for (Hypothesis& hypothesis : hypotheses) hypothesis.cost -= least;
  std::erase_if(hypotheses, [](const Hypothesis& h) { return h.cost > kMostRelativeCost; });
}

}  // namespace boresight
