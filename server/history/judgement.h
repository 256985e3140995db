#pragma once

#include <span>
#include <string>
#include <vector>

#include "boresight/v1/calibration.pb.h"
#include "core/solve/pose_error.h"

// Whether a check finds one sensor where the checked version has it. The checked pose is what the
// vehicle drives on, so only the check's uncertainty counts.
namespace boresight::server {

struct Judgement {
  enum class Outcome {
    kRight,
    kWrong,
    kUncertain,
    kOneShot,     // Whatever it shows rests on a single shot.
    kOwnTooWeak,  // It would be right, but the latest captures could have missed a recent knock.
  };
  Outcome outcome = Outcome::kUncertain;
  PoseError own;  // Its mean is Difference(found, checked).
  PoseError pooled;
  std::vector<std::string> pooled_job_ids = {};
  bool may_report_movement = true;  // False where that would rest on a single shot.
};

// Whether the sensor's pose rests on the surroundings alone.
bool RestsOnScene(const v1::Calibration& check, const std::string& sensor);

// `earlier` is other checks of the vehicle, newest first.
Judgement JudgeSensor(const v1::Calibration& checked, const v1::Calibration& check,
                      const std::string& sensor, std::span<const v1::Calibration> earlier);

}  // namespace boresight::server
