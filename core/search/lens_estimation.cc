#include "core/search/lens_estimation.h"

#include <fmt/format.h>

#include <Eigen/Cholesky>
#include <algorithm>
#include <array>

#include "core/features/camera_rays.h"
#include "core/sensors/input_error.h"

namespace boresight {
namespace {

using Terms = std::array<bool, kLensTerms>;

// The principal point, the first so many terms of distortion, and perhaps fy apart from fx.
Terms TermsUpTo(int distortion_terms, bool aspect) {
  Terms terms = {aspect, true, true};
  std::fill_n(terms.begin() + 3, distortion_terms, true);
  return terms;
}

// What the adjustment says of a camera with every term free is a Gaussian, so the drop in
// chi-squared for each richer lens can be had without solving again.
Terms SupportedTerms(const Adjustment& all_free, int first, const Terms& now) {
  constexpr double kClearDrop = 10.8;
  constexpr double kDropPerTerm = 4;
  const Eigen::MatrixXd information =
      all_free.departure_covariance.block(first, first, kLensTerms, kLensTerms)
          .ldlt()
          .solve(Eigen::MatrixXd::Identity(kLensTerms, kLensTerms));
  const Eigen::VectorXd pull = information * all_free.model.departures.segment(first, kLensTerms);
  const auto merit = [&](const Terms& terms) {
    std::vector<int> free;
    for (int k = 0; k < kLensTerms; ++k) {
      if (terms[k]) free.push_back(k);
    }
    const Eigen::VectorXd part = pull(free);
    return part.dot(Eigen::MatrixXd(information(free, free)).ldlt().solve(part)) -
           kDropPerTerm * static_cast<double>(free.size());
  };
  // Pixels are square unless the image was resized, so a slight difference is some other error's
  // doing.
  constexpr double kLeastAspect = 0.003;
  const bool oblong = now[0] || std::abs(all_free.model.departures[first]) > kLeastAspect;
  Terms best = now;
  double most = merit(now) + kClearDrop - kDropPerTerm;
  for (const int distortion_terms : {0, 1, 2, 4, 5}) {
    for (const bool aspect : {false, oblong}) {
      const Terms terms = TermsUpTo(distortion_terms, aspect);
      if (!std::ranges::equal(terms, now, std::greater_equal()) || merit(terms) <= most) continue;
      most = merit(terms);
      best = terms;
    }
  }
  return best;
}

// In about focal lengths.
constexpr double kSettledStep = 3e-4;

double StepOf(const Parameters& model, int camera) {
  const LensVector lens = model.departures.segment<kLensTerms>(model.lenses.at(camera));
  return std::max({std::abs(model.departures[Parameters::Bias(camera)]),
                   lens.head<3>().cwiseAbs().maxCoeff(), lens.cwiseAbs().maxCoeff() / 10});
}

// Says whether the whole step was taken.
bool Update(Inputs& inputs, std::vector<Hypothesis>& hypotheses, int camera, double focal,
            const LensVector& lens) {
  const Camera before = inputs.camera(camera);
  // A step that no camera could take is shortened.
  for (int halvings = 0; halvings < 8; ++halvings) {
    const double share = 1.0 / (1 << halvings);
    try {
      const Camera after(Changed(before.intrinsics(), share * focal, share * lens));
      const LensChange refocuser(before, after);
      inputs.SetLens(camera, after.intrinsics(), *inputs.rig().sensors[camera].free_lens);
      for (Hypothesis& hypothesis : hypotheses) {
        if (hypothesis.sensor == camera) refocuser.Apply(hypothesis.evidence);
      }
      return halvings == 0;
    } catch (const InputError&) {
      continue;
    }
  }
  return false;
}

bool Follow(Inputs& inputs, std::vector<Hypothesis>& hypotheses, const Parameters& model,
            int camera) {
  return Update(inputs, hypotheses, camera, model.departures[Parameters::Bias(camera)],
                model.departures.segment<kLensTerms>(model.lenses.at(camera)));
}

bool AddSupportedTerms(Inputs& inputs, const std::vector<Hypothesis>& hypotheses,
                       const Association& association) {
  Rig rich = inputs.rig();
  for (Rig::Sensor& sensor : rich.sensors) {
    if (sensor.free_lens) sensor.free_lens->fill(true);
  }
  const Problem problem = BuildProblem(rich, hypotheses, association);
  const Adjustment all_free = AdjustProblem(rich, problem, HonestSigmas(rich, problem.model, {}));
  bool added = false;
  for (const auto& [camera, first] : problem.model.lenses) {
    const Terms now = *inputs.rig().sensors[camera].free_lens;
    const Terms supported = SupportedTerms(all_free, first, now);
    inputs.SetLens(camera, inputs.camera(camera).intrinsics(), supported);
    added = added || supported != now;
  }
  return added;
}

}  // namespace

void GuessLens(Inputs& inputs, Search& search, int camera) {
  if (const auto lens = search.GuessLens(camera)) {
    const auto terms = std::ranges::find(lens->distortion, 0.0) - lens->distortion.begin();
    inputs.SetLens(camera, *lens, TermsUpTo(static_cast<int>(terms), false));
  }
}

void SettleLenses(Inputs& inputs, std::vector<Hypothesis>& hypotheses,
                  const Association& association) {
  constexpr int kMostRounds = 12;
  const Rig& rig = inputs.rig();
  bool any = false;
  for (int camera = 0; camera < inputs.sensors(); ++camera) {
    if (!rig.sensors[camera].free_lens) continue;
    Update(inputs, hypotheses, camera, 0, LensVector::Zero());
    any = true;
  }
  if (!any || !association.root_from_sensor[rig.reference] || association.tracks.empty()) return;
  bool settled = false;
  for (int round = 0; round < kMostRounds; ++round) {
    if ((round == 0 || settled) && !AddSupportedTerms(inputs, hypotheses, association) && settled)
      return;
    const Problem problem = BuildProblem(rig, hypotheses, association);
    const Parameters model = AdjustProblem(rig, problem, HeldSigmas(rig, problem.model, {})).model;
    settled = true;
    for (const auto& [camera, first] : model.lenses) {
      Follow(inputs, hypotheses, model, camera);
      settled = settled && StepOf(model, camera) < kSettledStep;
    }
  }
}

std::vector<Finding> FinishLenses(Inputs& inputs, std::vector<Hypothesis>& hypotheses,
                                  const Parameters& model) {
  constexpr double kLongestLinearStep = 0.05;
  std::vector<Finding> findings;
  for (const auto& [camera, first] : model.lenses) {
    const bool whole = Follow(inputs, hypotheses, model, camera);
    if (StepOf(model, camera) < (whole ? kLongestLinearStep : kSettledStep)) continue;
    const std::string& name = inputs.rig().sensors[camera].name;
    findings.push_back({"NOT_CONVERGED",
                        fmt::format("The estimated intrinsics of '{}' did not settle, so they may "
                                    "not fit its pose. State them, or add shots.",
                                    name),
                        name});
  }
  return findings;
}

}  // namespace boresight
