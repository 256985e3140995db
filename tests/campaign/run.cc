#include "tests/campaign/run.h"

#include <fmt/format.h>

#include <algorithm>
#include <ctime>
#include <limits>
#include <set>

#include "core/geometry/polygon.h"
#include "core/pipeline.h"
#include "core/sensors/input_error.h"
#include "core/sensors/lens_difference.h"
#include "tests/campaign/check.h"

namespace boresight::campaign {
namespace {

constexpr double kBoundless = std::numeric_limits<double>::infinity();

double InTolerances(const Vector6& error, const Tolerance& tolerance) {
  if (!error.allFinite()) return kBoundless;
  return std::max(error.head<3>().norm() / tolerance.translation_m,
                  error.tail<3>().norm() / tolerance.rotation_rad);
}

// `found` is a sensor's result or the body's.
template <typename Found>
void ScorePose(const std::string& name, const Vector6& error, const Found& found,
               const Tolerance& tolerance, Report& report) {
  const double error_m = error.head<3>().norm();
  const double error_rad = error.tail<3>().norm();
  Outcome& outcome = report.outcome;
  outcome.error = std::max(outcome.error, InTolerances(error, tolerance));
  ++outcome.poses;
  outcome.positions_covered += error_m <= found.translation_95_m ? 1 : 0;
  outcome.rotations_covered += error_rad <= found.rotation_95_rad ? 1 : 0;
  report.explanation += fmt::format(
      "Error of {}: {:.1f} mm ({:.0f}) and {:.3f} degrees, with radii of {:.1f} mm and {:.3f} "
      "degrees\n",
      name, 1000 * error_m, fmt::join(Vector3(1000 * error.head<3>()), ", "), Degrees(error_rad),
      1000 * found.translation_95_m, Degrees(found.rotation_95_rad));
}

// Over the region in which it claims to be valid, which is to half of the rotation tolerance.
void ScoreLens(const SensorResult& camera, const Intrinsics& truth, Report& report) {
  const LensReport& claim = camera.lens_report.value();
  std::vector<Vector2> pixels = CellMiddles(truth, 32, 24);
  std::erase_if(pixels, [&](const Vector2& p) { return !IsInside(claim.valid_region_px, p); });
  const auto difference = CompareLenses(Camera(camera.intrinsics.value()), Camera(truth), pixels);
  const double error_px = difference ? difference->max_px : kBoundless;
  report.outcome.error = std::max(report.outcome.error, error_px / (2 * claim.limit_px));
  report.explanation +=
      fmt::format("Error of the lens of {}: up to {:.2f} px, with a limit of {:.2f}\n", camera.name,
                  error_px, claim.limit_px);
}

void ScoreErrors(const Draft& draft, const Result& result, Report& report) {
  const sim::Recording& recording = draft.recording;
  const Tolerance& tolerance = recording.job.tolerance;
  if (result.sensors.size() < recording.truth.size()) report.outcome.error = kBoundless;
  for (const SensorResult& sensor : result.sensors) {
    if (sensor.name != result.reference) {
      ScorePose(sensor.name,
                Difference(recording.truth.at(sensor.name), sensor.reference_from_sensor), sensor,
                tolerance, report);
    }
    if (sensor.scene) {
      report.explanation += fmt::format(
          "The surroundings remove {:.0f}% of its position's variance, by {} structures\n",
          100 * sensor.scene->translation_share, sensor.scene->structures);
    }
    if (draft.true_lens && sensor.lens_report) ScoreLens(sensor, *draft.true_lens, report);
  }
  if (result.body) {
    ScorePose(
        "the body",
        Difference(recording.body.value().reference_from_body, result.body->reference_from_body),
        *result.body, tolerance, report);
  }
}

double ErrorOfChecked(const Trial& trial) {
  const sim::Recording& recording = trial.draft.recording;
  double error = 0;
  for (const auto& [name, pose] : trial.checked) {
    error = std::max(
        error, InTolerances(Difference(recording.truth.at(name), pose), recording.job.tolerance));
  }
  return error;
}

bool NamesMistake(const Trial& trial, const Assumption& assumption) {
  const std::string& subject = trial.slip.subject;
  return trial.mistake && trial.mistake->assumptions.contains(assumption.name) &&
         (subject.empty() || subject == assumption.sensor || subject == assumption.target);
}

// A slight mistake must not take the blame for what the solver would have got wrong anyway.
bool IsAccurateWithoutMistake(const Trial& trial) {
  Draft sound = trial.sound.value();
  sound.recording.job.tolerance = trial.draft.recording.job.tolerance;
  Report report;
  ScoreErrors(sound, Calibrate(sound.recording.job, {}, Detail::kNumbersOnly), report);
  return report.outcome.error <= 1;
}

// What is known before the job is solved.
Report Introduce(const Trial& trial) {
  const Job& job = trial.draft.recording.job;
  return {
      {.role = trial.role,
       .mistake = trial.mistake ? trial.mistake->name : "",
       .suffices = trial.draft.suffices,
       .slip = trial.slip.words},
      fmt::format("Job: {}\nShots: {}\nTolerance: {:.0f} mm and {:.2f} degrees\nMistake: {}\n",
                  trial.draft.make_up, job.shots.size(), 1000 * job.tolerance.translation_m,
                  Degrees(job.tolerance.rotation_rad), trial.mistake ? trial.slip.words : "none")};
}

}  // namespace

Report Score(const Trial& trial, Result result) {
  Report report = Introduce(trial);
  Outcome& outcome = report.outcome;
  ScoreErrors(trial.draft, result, report);
  if (trial.role == Role::kCalibration) {
    outcome.answer = result.verdict == Verdict::kPass     ? Answer::kPass
                     : result.verdict == Verdict::kReview ? Answer::kReview
                                                          : Answer::kFail;
  } else {
    outcome.answer = AnswerCheck(trial.draft.recording.job, trial.checked, result);
    outcome.error = ErrorOfChecked(trial);
    report.explanation += fmt::format("The version is {:.2f} tolerances off\n", outcome.error);
  }
  std::set<std::string> reasons;
  for (const Finding& finding : result.findings) {
    if (finding.blocking) reasons.insert(finding.reason);
    report.explanation += fmt::format("{} {}: {}\n", finding.blocking ? "Finding" : "Note",
                                      finding.reason, finding.message);
  }
  outcome.reasons = fmt::format("{}", fmt::join(reasons, " "));
  for (const Assumption& assumption : result.assumptions) {
    if (NamesMistake(trial, assumption)) {
      outcome.assumed_sigmas = std::max(outcome.assumed_sigmas.value_or(0),
                                        trial.slip.size / assumption.sigma.value_or(kBoundless));
    }
    report.explanation += fmt::format("Assumption {}: {}\n", assumption.name, assumption.message);
  }
  if (outcome.assumed_sigmas && (outcome.IsWrongPass() || outcome.IsFalseWrong()) &&
      !IsAccurateWithoutMistake(trial))
    outcome.assumed_sigmas.reset();
  return report;
}

Report RunSeed(uint32_t seed, const std::function<Trial(uint32_t)>& draw) {
  const std::clock_t start = std::clock();
  Report report;
  std::optional<Trial> trial;
  try {
    trial = draw(seed);
    report = Introduce(*trial);
    report = Score(*trial, Calibrate(trial->draft.recording.job, {}, Detail::kNumbersOnly));
  } catch (const std::exception& error) {
    const bool refused = trial && dynamic_cast<const InputError*>(&error) != nullptr;
    report.outcome.answer = refused ? Answer::kRefused : Answer::kThrew;
    report.outcome.reasons = error.what();
  }
  report.outcome.seed = seed;
  report.outcome.family = FamilyOf(seed).name;
  report.outcome.processor_s = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
  return report;
}

}  // namespace boresight::campaign
