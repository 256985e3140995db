#pragma once

#include <functional>
#include <string>

#include "core/job.h"
#include "core/result.h"

namespace boresight {

enum class Stage { kDecode, kFindTargets, kAssociate, kAdjust, kAssess, kRender };

struct Progress {
  Stage stage = Stage::kDecode;
  double fraction = 0;  // Of the whole job; it never falls.
  std::string message;
};

using ProgressCallback = std::function<void(const Progress&)>;

// Solves a job. The same job gives the same numbers. Throws InputError for a bad job or an
// unreadable source; anything else that goes wrong is a finding.
Result Calibrate(const Job& job, const ProgressCallback& report = {});

// What a result holds. The numbers and the verdict are the same in each.
enum class Detail {
  kAll,
  kNumbersOnly,  // No advice, pictures or detections.
  kNoPictures,   // All but the artifacts.
};
Result Calibrate(const Job& job, const ProgressCallback& report, Detail detail);

// With a sink, a job never holds all its pictures at once, and they can be stored as it goes on.
Result Calibrate(const Job& job, const ProgressCallback& report, Detail detail,
                 const ArtifactSink& sink);

}  // namespace boresight
