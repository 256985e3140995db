#include "core/pipeline.h"

#include <optional>
#include <utility>

#include "core/assess/assess.h"
#include "core/assess/clutter.h"
#include "core/assess/principal_points.h"
#include "core/assess/rejected_lenses.h"
#include "core/assess/stated_frames.h"
#include "core/assess/stated_lenses.h"
#include "core/inputs/require.h"
#include "core/parallel.h"
#include "core/render/pictures.h"
#include "core/search/lens_estimation.h"
#include "core/search/scene_joining.h"
#include "core/search/search.h"
#include "core/search/solution.h"
#include "core/targets/body/measure_body.h"
#include "core/targets/validation.h"

namespace boresight {
namespace {

Solution SolveByTargets(SearchResult found, const Targets& targets) {
  Solution solution = AdjustJointly(std::move(found));
  TestStatedLenses(solution);
  RefitRejectedLenses(targets, solution);
  DiscardPosesFromClutter(solution);
  return solution;
}

Result RunStages(const Job& job, const ProgressCallback& report, Detail detail,
                 const ArtifactSink& sink) {
  report({Stage::kDecode, 0, "Reading the job"});
  const JobTargets targets = ValidateAndListTargets(job);
  const Inputs inputs(job, RulesFor(targets));
  Require(targets.evaluation.empty(), "targets",
          "slit boxes and wall corners only evaluate a calibration; remove them");

  SearchResult found =
      DetectAndAssociate(inputs, targets.calibration, [&](double done, const std::string& message) {
        report({Stage::kFindTargets, done, message});
      });
  report({Stage::kAssociate, 0.6, "Matching what the sensors saw"});

  report({Stage::kAdjust, 0.65, "Adjusting sensors and targets"});
  // An adjustment keeps only one processor busy.
  const SceneFeatures::Options expected = ExpectSceneFeatures(found);
  std::optional<Solution> by_targets;
  SceneFeatures::Clouds surroundings;
  InParallel(2, [&](int part) {
    if (part == 0)
      by_targets = SolveByTargets(std::move(found), targets.calibration);
    else
      surroundings = SceneFeatures::OfClouds(inputs, expected);
  });
  Solution& solution = *by_targets;
  report({Stage::kAdjust, 0.7, "Matching the surroundings"});
  JoinScene(solution, std::move(surroundings));
  MeasurePrincipalPoints(solution);
  AdoptFittedFocalLengths(solution);
  const auto [body, body_findings] = body::MeasureBody(inputs, solution.rig, solution.estimate,
                                                       solution.association.doubtful_stops);

  report({Stage::kAssess, 0.75, "Checking the result"});
  Result result = Assess(solution, {body, body_findings, detail == Detail::kNumbersOnly});
  if (detail == Detail::kAll) {
    report({Stage::kRender, 0.8, "Drawing the pictures"});
    result.artifacts = RenderPictures(solution, result, sink);
  }
  MoveToStatedFrames(solution, result);
  return result;
}

}  // namespace

Result Calibrate(const Job& job, const ProgressCallback& report) {
  return Calibrate(job, report, Detail::kAll);
}

Result Calibrate(const Job& job, const ProgressCallback& report, Detail detail) {
  return Calibrate(job, report, detail, {});
}

Result Calibrate(const Job& job, const ProgressCallback& report, Detail detail,
                 const ArtifactSink& sink) {
  return RunStages(
      job, report ? report : [](const Progress&) {}, detail, sink ? sink : [](Artifact&) {});
}

}  // namespace boresight
