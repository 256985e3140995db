#include "core/assess/assess.h"

#include <algorithm>
#include <iterator>

#include "core/assess/advice/advise.h"
#include "core/assess/advice/lens_advice.h"
#include "core/assess/assumptions.h"
#include "core/assess/detection_report.h"
#include "core/assess/exchanges.h"
#include "core/assess/fit_checks.h"
#include "core/assess/lens_checks.h"
#include "core/assess/lookalikes.h"
#include "core/assess/messages.h"
#include "core/assess/missing.h"
#include "core/assess/mistakes.h"
#include "core/assess/orientations.h"
#include "core/assess/principal_points.h"
#include "core/assess/room_planes.h"
#include "core/assess/scene_checks.h"
#include "core/assess/scene_findings.h"
#include "core/assess/sensor_results.h"
#include "core/assess/stated_frames.h"
#include "core/assess/stated_values.h"
#include "core/assess/station_checks.h"
#include "core/assess/survey.h"
#include "core/assess/verdict.h"
#include "core/parallel.h"

namespace boresight {
namespace {

// Findings are listed in the order of these checks, except that those which block come first.
Diagnoses RunChecks(const Solution& solution, const LensReports& lenses,
                    const std::vector<TargetFinding>& body_findings) {
  Diagnoses diagnoses;
  CheckMissing(solution, diagnoses);
  AddWorded(body_findings, diagnoses);
  // The clouds take longest to compare.
  Diagnoses of_clouds;
  InParallel(2, [&](int part) {
    if (part == 1) return CheckClouds(solution, of_clouds);
    CheckConvergence(solution, diagnoses);
    CheckStatedValues(solution, diagnoses);
    CheckLenses(solution, lenses, diagnoses);
    if (solution.inputs->job().is_check) SuspectWhatANudgeExplains(solution, diagnoses);
    CheckPrincipalPoints(solution, diagnoses);
    CheckAgreement(solution, diagnoses);
    CheckEachSensor(solution, diagnoses);
    CheckExchanges(solution, diagnoses);
    CheckObjections(solution, diagnoses);
  });
  std::ranges::move(of_clouds, std::back_inserter(diagnoses));
  CheckOrientations(*solution.inputs, diagnoses);
  NoteRayOrigins(solution, diagnoses);
  CheckScannersAreUpright(solution, diagnoses);
  CheckScene(solution, diagnoses);
  CheckAssumedSides(solution, diagnoses);
  CheckUnguidedCameras(solution, diagnoses);
  CheckLookalikes(solution, diagnoses);
  CheckFixedTargets(solution, diagnoses);
  CheckLinks(solution, diagnoses);
  return diagnoses;
}

}  // namespace

Result Assess(const Solution& solution, const AssessOptions& options) {
  const LensReports lenses = DescribeLenses(solution);
  Diagnoses diagnoses = RunChecks(solution, lenses, options.body_findings);
  ExplainByMistakes(
      solution, [](const Solution& variant) { return RunChecks(variant, {}, {}); }, diagnoses);
  Result result;
  result.reference = solution.rig.sensors[solution.rig.reference].name;
  result.body = options.body;
  result.sensors = DescribeSensors(solution, options.body);
  for (SensorResult& sensor : result.sensors) {
    const auto lens = lenses.find(solution.inputs->SensorIndex(sensor.name));
    if (lens != lenses.end()) sensor.lens_report = lens->second;
  }
  result.board_tests = SuitabilityTests(solution.detections, solution.association);
  const std::vector<RoomPlane> planes = SurveyRoomPlanes(solution);
  const Pose station_from_solved = StationFrame(solution, planes);
  result.stops = DescribeStops(solution, station_from_solved);
  result.visit = DescribeVisit(solution);
  if (solution.rig.is_survey) {
    result.layout = DescribeLayout(solution, planes, station_from_solved);
    CheckSurvey(solution, result.layout, diagnoses);
  }
  ReachVerdict(diagnoses, solution.rig, result);
  if (result.verdict != Verdict::kFail) result.assumptions = ListAssumptions(solution);
  if (!options.numbers_only && result.verdict != Verdict::kFail) {
    result.advice = Advise(solution, result.body, diagnoses);
    std::ranges::move(AdviseOnLenses(solution, lenses), std::back_inserter(result.advice));
    result.detections = DescribeDetections(solution);
  }
  result.findings = ToFindings(diagnoses, solution.rig, solution.targets, result.advice);
  return result;
}

}  // namespace boresight
