#pragma once

// What the experiments share. Each trial is one line of JSON on standard output.

#include <functional>
#include <map>
#include <optional>
#include <string>

#include "core/pipeline.h"
#include "core/sim/recording.h"

namespace boresight::papers {

using Values = std::map<std::string, double>;

// `setting` holds what the experiment varies. A method that gave no answer has no values.
void Record(const std::string& experiment, const std::string& method, const Values& setting,
            const Values& values);

// Runs a share of an experiment's trials, and at least one, in parallel. Seeds count from 1.
struct Trials {
  double share = 1;

  void Run(int count, const std::function<void(uint32_t seed)>& trial) const;
};

// `mm` and `deg`.
Values Errors(const Pose& truth, const std::optional<Pose>& estimate);

struct Outcome {
  Result result;
  std::optional<SensorResult> camera;
  // The camera's errors, whether it passed, and whether the truth is in what it stated.
  Values values;

  std::optional<Pose> pose() const;
};

// The whole of Boresight's pipeline, on a recording with a sensor named "camera".
Outcome Solve(const sim::Recording& recording);

// The same recording, with errors added to the ranges of its first sensor.
sim::Recording WithRangeErrors(sim::Recording recording, double sigma_m, double offset_m,
                               sim::Random& random);

void Pusztai(const Trials& trials);
void Park(const Trials& trials);
void Fan(const Trials& trials);
void Graeter(const Trials& trials);

}  // namespace boresight::papers
