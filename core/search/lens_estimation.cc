#include "core/search/lens_estimation.h"

#include <algorithm>
#include <array>

#include "core/features/camera_rays.h"
#include "core/geometry/linear_algebra.h"
#include "core/sensors/input_error.h"
#include "core/solve/thresholds.h"

namespace boresight {
namespace {

// The principal point, the first so many terms of distortion, and perhaps fy apart from fx.
LensTerms TermsUpTo(int distortion_terms, bool aspect) {
  LensTerms terms = {aspect, true, true};
  std::fill_n(terms.begin() + kFirstDistortionTerm, distortion_terms, true);
  return terms;
}

// What the adjustment says of a camera with every term free is a Gaussian, so the drop in
// chi-squared for each richer lens can be had without solving again.
LensTerms SupportedTerms(const Adjustment& all_free, int camera, const LensTerms& now) {
  constexpr double kDropPerTerm = 4;
  const NuisanceParameters& nuisance = all_free.parameters.nuisance;
  const BlockId lens{Quantity::kLens, camera};
  const Eigen::VectorXd values = nuisance.Values(lens);
  const Eigen::MatrixXd information =
      InverseSymmetric(all_free.nuisance_covariance(nuisance.Span(lens), nuisance.Span(lens)));
  const LensVector gradient = information.lazyProduct(values);
  // The drop in chi-squared from freeing these terms, less a penalty for each, as in the AIC.
  const auto score = [&](const LensTerms& terms) {
    std::vector<int> free;
    for (int k = 0; k < kLensTerms; ++k) {
      if (terms[k]) free.push_back(k);
    }
    const Eigen::VectorXd part = gradient(free);
    const Eigen::VectorXd step = SolveSymmetric(Submatrix(information, free), part);
    return part.dot(step) - kDropPerTerm * static_cast<double>(free.size());
  };
  // Pixels are square unless the image was resized, so a slight difference between fx and fy is put
  // down to other errors.
  constexpr double kLeastAspect = 0.003;
  const bool oblong = now[0] || std::abs(values[0]) > kLeastAspect;
  LensTerms best = now;
  double most = score(now) + thresholds::kRejectionDrop - kDropPerTerm;
  for (const int distortion_terms : {0, 1, 2, 4, 5}) {
    for (const bool aspect : {false, oblong}) {
      const LensTerms terms = TermsUpTo(distortion_terms, aspect);
      if (!std::ranges::equal(terms, now, std::greater_equal()) || score(terms) <= most) continue;
      most = score(terms);
      best = terms;
    }
  }
  return best;
}

// The size of the step that an adjustment asks of a lens, roughly in focal lengths.
double StepOf(const Parameters& parameters, int camera) {
  const LensVector lens = parameters.nuisance.Values({Quantity::kLens, camera});
  return std::max({std::abs(parameters.nuisance.Value({Quantity::kFocalScale, camera})),
                   lens.head<3>().cwiseAbs().maxCoeff(), lens.cwiseAbs().maxCoeff() / 10});
}

// Moves a lens by a step, and its hypotheses' rays with it. A step that would give an invalid
// camera is shortened. Says whether the whole step was taken.
bool StepLens(SearchState& state, int camera, double focal, const LensVector& lens) {
  const Camera before = state.cameras[camera];
  for (int halvings = 0; halvings < 8; ++halvings) {
    const double share = 1.0 / (1 << halvings);
    try {
      const Camera after(Changed(before.intrinsics(), share * focal, share * lens));
      const LensChange change(before, after);
      state.cameras.SetEstimate(camera, after.intrinsics(), state.cameras.free_terms().at(camera));
      for (Hypothesis& hypothesis : state.detections.hypotheses) {
        if (hypothesis.sensor == camera) change.Apply(hypothesis.evidence);
      }
      return halvings == 0;
    } catch (const InputError&) {
      continue;
    }
  }
  return false;
}

bool StepLens(SearchState& state, int camera, const Parameters& parameters) {
  return StepLens(state, camera, parameters.nuisance.Value({Quantity::kFocalScale, camera}),
                  parameters.nuisance.Values({Quantity::kLens, camera}));
}

// False if the data support no more terms than are free already.
bool FreeSupportedTerms(SearchState& state) {
  EstimatedLenses all_terms = state.cameras.free_terms();
  for (auto& [camera, terms] : all_terms) terms.fill(true);
  const Problem problem =
      BuildProblem(state.rig, state.detections.hypotheses, state.association, all_terms);
  const Adjustment all_free =
      AdjustProblem(state.rig, problem, problem.initial.nuisance.PriorSigmas({}));
  bool added = false;
  for (const auto& [camera, terms] : all_terms) {
    const LensTerms now = state.cameras.free_terms().at(camera);
    const LensTerms supported = SupportedTerms(all_free, camera, now);
    state.cameras.SetEstimate(camera, state.cameras[camera].intrinsics(), supported);

    added = added || supported != now;
  }
  return added;
}

}  // namespace

LensTerms InitialTerms(const Intrinsics& lens) {
  const auto terms = std::ranges::find(lens.distortion, 0.0) - lens.distortion.begin();
  return TermsUpTo(static_cast<int>(terms), false);
}

void RefineLenses(SearchState& state) {
  constexpr int kMostRounds = 12;
  const Rig& rig = state.rig;
  // A step of zero gives the rays their Jacobians by the lens's terms.
  for (const auto& [camera, terms] : state.cameras.free_terms()) {
    StepLens(state, camera, 0, LensVector::Zero());
  }
  if (state.cameras.free_terms().empty() || !state.association.root_from_sensor[rig.reference] ||
      state.association.tracks.empty())
    return;
  bool converged = false;
  for (int round = 0; round < kMostRounds; ++round) {
    if ((round == 0 || converged) && !FreeSupportedTerms(state) && converged) return;
    const Problem problem = BuildProblem(rig, state.detections.hypotheses, state.association,
                                         state.cameras.free_terms());
    const Parameters parameters =
        AdjustProblem(rig, problem, problem.initial.nuisance.HeldSigmas({})).parameters;
    converged = true;
    for (const auto& [camera, terms] : state.cameras.free_terms()) {
      StepLens(state, camera, parameters);
      converged = converged && StepOf(parameters, camera) < thresholds::kConvergedLensStep;
    }
  }
}

std::vector<int> FinishLenses(SearchState& state, const Parameters& adjusted) {
  std::vector<int> unconverged;
  for (const auto& [camera, terms] : state.cameras.free_terms()) {
    const bool whole = StepLens(state, camera, adjusted);
    if (!(StepOf(adjusted, camera) <
          (whole ? thresholds::kLongestLinearLensStep : thresholds::kConvergedLensStep)))
      unconverged.push_back(camera);
  }
  return unconverged;
}

}  // namespace boresight
