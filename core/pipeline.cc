#include "core/pipeline.h"

#include <fmt/format.h>

#include <algorithm>
#include <thread>

#include "core/assess/advice/advise.h"
#include "core/assess/assessment.h"
#include "core/assess/detection_report.h"
#include "core/assess/missing.h"
#include "core/assess/orientations.h"
#include "core/assess/scene_checks.h"
#include "core/assess/verdict.h"
#include "core/inputs/require.h"
#include "core/parallel.h"
#include "core/render/pictures.h"
#include "core/search/lens_estimation.h"
#include "core/search/unguided.h"
#include "core/targets/board/measured_outline.h"
#include "core/targets/body/measure_body.h"

namespace boresight {
namespace {

// Calls look(shot, sensor) for each capture, several at a time, as progress goes from one fraction
// to another.
template <typename Look>
void ForEachCapture(const Inputs& inputs, Search& search, const ProgressCallback& report,
                    double from, double to, const Look& look) {
  const std::thread::id caller = std::this_thread::get_id();
  std::vector<std::pair<int, int>> captures;
  for (int shot = 0; shot < inputs.shots(); ++shot) {
    for (const auto& sensors : {inputs.Lidars(shot), inputs.Cameras(shot)}) {
      for (const int sensor : sensors) captures.emplace_back(shot, sensor);
    }
  }
  InParallel(static_cast<int>(captures.size()), [&](int i) {
    const auto [shot, sensor] = captures[i];
    if (std::this_thread::get_id() == caller) {
      report({Stage::kFindTargets, std::lerp(from, to, i / static_cast<double>(captures.size())),
              fmt::format("Looking for targets: shot {}, {}", shot + 1,
                          inputs.rig().sensors[sensor].name)});
    }
    look(shot, sensor);
  });
  search.Collect();
}

// First what each capture shows by itself; then what the shots show together; then, in the images,
// what the other captures predict; and last, for cameras that nothing guides, whatever agrees.
Search FindTargets(Inputs& inputs, const ProgressCallback& report, std::vector<Guess>& guesses) {
  const Rig& rig = inputs.rig();
  Search search(inputs);
  ForEachCapture(inputs, search, report, 0.05, 0.35, [&](int shot, int sensor) {
    if (inputs.HasLens(sensor)) search.LookIn(shot, sensor);
  });
  for (int camera = 0; camera < inputs.sensors(); ++camera) {
    if (inputs.HasLens(camera)) continue;
    GuessLens(inputs, search, camera);
    ForEachCapture(inputs, search, report, 0.35, 0.35, [&](int shot, int sensor) {
      if (sensor == camera && inputs.HasLens(camera)) search.LookIn(shot, camera);
    });
  }
  Association so_far = Associate(rig, search.hypotheses(), search.Root());
  const size_t sighted = search.hypotheses().size();
  search.LookAcrossShots(so_far);
  if (search.hypotheses().size() > sighted)
    so_far = Associate(rig, search.hypotheses(), search.Root());
  ForEachCapture(inputs, search, report, 0.35, 0.5, [&](int shot, int sensor) {
    if (rig.sensors[sensor].is_camera && inputs.HasLens(sensor))
      search.LookAsPredicted(shot, sensor, so_far);
  });
  guesses = PlaceUnguidedCameras(inputs, search);
  if (guesses.empty()) return search;
  so_far = Associate(rig, search.hypotheses(), search.Root());
  ForEachCapture(inputs, search, report, 0.5, 0.6, [&](int shot, int sensor) {
    if (std::ranges::count(guesses, sensor, &Guess::camera) > 0)
      search.LookAsPredicted(shot, sensor, so_far);
  });
  return search;
}

std::vector<BoardTest> BoardTests(const Finds& finds, const Association& association) {
  std::vector<BoardTest> tests;
  for (const Track& placement : association.tracks) {
    for (const Track::Element& seen : placement.seen) {
      const auto test = finds.board_tests.find(seen.hypothesis);
      if (test != finds.board_tests.end() && test->second.scan_lines > 0)
        tests.push_back(test->second);
    }
  }
  std::ranges::stable_sort(tests, {}, &BoardTest::shot);
  return tests;
}

Result Solve(Inputs& inputs, const Search& search, const std::vector<Guess>& guesses,
             const ProgressCallback& report, Detail detail, const ArtifactSink& sink) {
  const Rig& rig = inputs.rig();
  Result result;
  result.reference = rig.sensors[rig.reference].name;

  Finds finds = search.finds();  // An estimated lens changes their rays.
  std::vector<Hypothesis>& hypotheses = finds.hypotheses;

  report({Stage::kAssociate, 0.6, "Matching what the sensors saw"});
  const Association association = Associate(rig, hypotheses, search.Root());
  result.findings = ExplainMissing(inputs, search, association);
  result.board_tests = BoardTests(finds, association);

  report({Stage::kAdjust, 0.65, "Adjusting sensors and targets"});
  SettleLenses(inputs, hypotheses, association);
  const Problem problem = BuildProblem(rig, hypotheses, association);
  Estimate estimate = EstimatePoses(rig, problem);
  std::ranges::move(FinishLenses(inputs, hypotheses, estimate.model),
                    std::back_inserter(result.findings));
  DiscardLookalikes(inputs, hypotheses, association, estimate, result.findings);
  result.body = MeasureBody(inputs, estimate, result.findings);

  report({Stage::kAssess, 0.75, "Checking the result"});
  std::vector<Finding> of_clouds;
  InParallel(2, [&](int part) {
    if (part == 1) return CheckClouds(inputs, estimate, of_clouds);
    std::ranges::move(Assess(rig, estimate, association), std::back_inserter(result.findings));
    RaiseObjections(rig, hypotheses, association, estimate, result.findings);
  });
  std::ranges::move(of_clouds, std::back_inserter(result.findings));
  CheckOrientations(inputs, result.findings);
  for (const int sensor : association.side_assumed)
    CheckSide(inputs, estimate, sensor, result.findings);
  for (const Guess& guess : guesses) CheckGuess(inputs, estimate, guess, result.findings);
  Conclude(inputs, association, estimate, result);
  if (detail == Detail::kNumbersOnly) return result;
  Advise(inputs, estimate, result);

  report({Stage::kRender, 0.8, "Drawing the pictures"});
  // The plots are listed last, but are quick to draw, and can be stored while the rest are.
  if (result.verdict != Verdict::kFail) DescribeDetections(rig, problem, estimate, result);
  std::ranges::for_each(result.artifacts, sink);
  std::vector<Artifact> pictures =
      RenderPictures(inputs, estimate, result, finds, association, sink);
  std::ranges::move(result.artifacts, std::back_inserter(pictures));
  result.artifacts = std::move(pictures);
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
  if (!report) return Calibrate(job, [](const Progress&) {}, detail, sink);
  if (!sink) return Calibrate(job, report, detail, [](Artifact&) {});
  report({Stage::kDecode, 0, "Reading the job"});
  Inputs inputs(job);
  Require(job.slit_boxes.empty() && job.wall_corners.empty(), "targets",
          "slit boxes and wall corners only evaluate a calibration; remove them");
  std::vector<Guess> guesses;
  const Search search = FindTargets(inputs, report, guesses);

  // A LiDAR's view of a board's edges is worth far more than its plane alone.
  if (const std::optional<Job> outlined = WithMeasuredOutlines(inputs, search)) {
    report({Stage::kFindTargets, 0.6, "Looking for the boards' outlines"});
    Inputs again(*outlined);
    std::vector<Guess> second_guesses;
    const Search edges = FindTargets(again, [](const Progress&) {}, second_guesses);
    if (LinksAsMany(again, edges, search))
      return Solve(again, edges, second_guesses, report, detail, sink);
  }
  return Solve(inputs, search, guesses, report, detail, sink);
}

}  // namespace boresight
