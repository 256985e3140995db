#pragma once

// Fits the pose between two sensors to features of which any may be an outlier, and each may match
// one of several candidates. It is expectation-maximisation with probabilistic data association:
// a feature's likelihood ratio against chance is
//
//   (1 - share) + share * sum over its candidates of odds * N(residual; variance + extra).
//
// The share of inliers and the extra variance are estimated for each kind of feature.

#include <array>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include "core/geometry/pose.h"

namespace boresight {

// Features and their candidates, linearised at a pose.
struct Correspondences {
  // A residual's derivative by a nuisance value.
  struct Term {
    int value = 0;
    double slope = 0;
  };
  struct Candidate {
    double residual = 0;  // With every nuisance value at zero.
    double variance = 0;
    double odds = 0;  // The inverse of the density of such candidates by chance.
    Vector6 per_pose;
    // How per_pose changes with an error of one sigma in the normal, in each of two directions.
    Eigen::Matrix<double, 6, 2> per_normal;
    int first_term = 0;
    int end_term = 0;
  };
  struct Feature {
    int kind = 0;
    int shot = 0;
    int region = 0;     // Of the sensor's view. Regions err independently of each other.
    double weight = 1;  // Features of one structure share its weight, as they share its errors.
    int first = 0;      // Its candidates.
    int end = 0;
  };

  std::span<const Term> TermsOf(const Candidate& candidate) const {
    return {terms.begin() + candidate.first_term, terms.begin() + candidate.end_term};
  }

  std::vector<Feature> features;
  std::vector<Candidate> candidates;
  std::vector<Term> terms;
};

// The nuisance values of a fit, with their priors. The first two are shared with the adjustment.
class FitValues {
 public:
  static constexpr int kShared = 2;

  // Each returns the value's index.
  int Add(double sigma);
  int FindOrAdd(const std::pair<int, int>& name, double sigma);

  void SetSigma(int index, double sigma) { sigmas_[index] = sigma; }

  const std::vector<double>& sigmas() const { return sigmas_; }
  int size() const { return static_cast<int>(sigmas_.size()); }

 private:
  std::vector<double> sigmas_;
  std::map<std::pair<int, int>, int> named_;
};

struct FeatureNoise {
  double inlier_share = 0.5;
  double extra_variance = 0;
};

struct MixtureFit {
  static constexpr int kKinds = 4;

  Pose a_from_b = Pose::Identity();
  std::array<FeatureNoise, kKinds> noise = {};
  Eigen::VectorXd values = {};
  // How far the pose has moved from where the correspondences were linearised.
  Vector6 moved = Vector6::Zero();
  double log_odds = 0;  // That the features match at this pose, rather than by chance.

  double Value(int index) const { return index < values.size() ? values[index] : 0; }
};

// How far off the pose may still be. Residuals are given as much more variance, which smooths away
// the false optima near it. With none, the noise is estimated too.
struct PoseBlur {
  double sigma_m = 0;
  double sigma_rad = 0;
};

struct FitStage {
  std::vector<PoseBlur> blurs;  // One for each iteration.
  int free_values = 0;          // The rest stay at zero.
  double least_extra_variance = 0;
  bool settles_shares = false;  // So that the log odds do not depend on the first guess at them.
};

// Whoever makes new correspondences at fit.a_from_b sets fit.moved to zero.
void RefineFit(const Correspondences& found, const FitValues& values, const FitStage& stage,
               MixtureFit& fit);

// What one candidate contributes at the fit.
struct CandidateWeight {
  double residual = 0;
  double variance = 0;
  double probability = 0;  // That it is the feature's match.
};

// One for each candidate. Returns the log odds.
double WeighCandidates(const Correspondences& found, const MixtureFit& fit, const PoseBlur& blur,
                       std::vector<CandidateWeight>& weights);

// Of the pose and then the values, with their priors. Only the lower triangle is filled.
struct NormalEquations {
  Eigen::MatrixXd information;
  Eigen::VectorXd gradient;
};

NormalEquations MakeNormalEquations(const Correspondences& found, const FitValues& values,
                                    const MixtureFit& fit,
                                    const std::vector<CandidateWeight>& weights);

}  // namespace boresight
