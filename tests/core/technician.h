#pragma once

#include <vector>

#include "core/pipeline.h"
#include "core/sim/bay.h"
#include "core/sim/board_pair.h"

namespace boresight {

struct Visit {
  int shots = 0;
  Result result;  // The last.
  sim::Recording recording = {};
  // For each advised shot: the camera's radius of position after it, over the one foretold.
  std::vector<double> stated_over_foretold = {};
};

// The first shots are at random either way. The camera has a nominal pose.
inline Visit ShootUntilItPasses(const sim::BayOptions& options, int first_shots, int most_shots,
                                bool advised, const Tolerance& tolerance = {}) {
  sim::Bay bay(options);
  bay.recorder.recording.job.tolerance = tolerance;
  // The surroundings would let most first shots pass, and leave nothing to advise on.
  bay.recorder.recording.job.scene = false;
  bay.recorder.GiveNominals(0.1, Radians(3));
  for (int shot = 0; shot < first_shots; ++shot) bay.Shoot(bay.AnyPlace());
  const Job& job = bay.recorder.recording.job;
  Visit visit{first_shots, Calibrate(job)};
  for (; visit.result.verdict != Verdict::kPass && visit.shots < most_shots; ++visit.shots) {
    const std::vector<Advice> advice = advised ? visit.result.advice : std::vector<Advice>();
    bay.Shoot(advice.empty() ? bay.AnyPlace() : bay.Roughly(advice[0].reference_from_target));
    visit.result = Calibrate(job);
    if (advice.empty() || visit.result.sensors.empty()) continue;
    visit.stated_over_foretold.push_back(visit.result.sensors.back().translation_95_m /
                                         advice[0].translation_95_m);
  }
  visit.recording = bay.recorder.recording;
  return visit;
}

}  // namespace boresight
