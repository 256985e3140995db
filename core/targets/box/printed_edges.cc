#include "core/targets/box/printed_edges.h"

#include <algorithm>
#include <cmath>

#include "core/features/image_edge.h"
#include "core/geometry/statistics.h"
#include "core/parallel.h"

namespace boresight::box {
namespace {

// Costs are on the scale of a chi-squared.
constexpr double kCostOfNoEdge = 10;
constexpr double kCostOfUnseenEdge = 6;  // For the share of its length that is not clear.
constexpr double kClearlyBetter = 2;
constexpr double kProportionSigma = 0.012;
constexpr double kReachShare = 0.12;  // Of the box's shortest side.

using Matrix9 = Eigen::Matrix<double, 9, 9>;

// One line that may be an edge, linearised about the fit.
struct EdgeOption {
  RaysOnEdge evidence;
  double support = 0;
  Vector2 residuals_px;
  Eigen::Matrix<double, 2, 9> jacobian;
};

// What the lines chosen so far say of the increment to the fit, as a Gaussian.
struct CuboidBelief {
  Vector9 mean = Vector9::Zero();
  Matrix9 covariance = Matrix9::Zero();
  double cost = 0;

  // A Kalman update, which adds the line's innovation to the cost.
  CuboidBelief With(const EdgeOption& option, double sigma_px) const {
    const Eigen::Matrix<double, 9, 2> cross = covariance.lazyProduct(option.jacobian.transpose());
    const Matrix2 information = (option.jacobian.lazyProduct(cross) + option.evidence.covariance +
                                 Square(sigma_px) * Matrix2::Identity())
                                    .inverse();
    const Vector2 innovation = option.residuals_px + option.jacobian * mean;
    const Eigen::Matrix<double, 9, 2> gain = cross.lazyProduct(information);
    return {
        mean - gain * innovation, covariance - gain.lazyProduct(cross.transpose()),
        cost + innovation.dot(information * innovation) + kCostOfUnseenEdge * (1 - option.support)};
  }
};

class EdgeChooser {
 public:
  EdgeChooser(const Vector3& stated_m, const CuboidFit& fit)
      : stated_m_(stated_m), cuboid_(fit.cuboid) {
    const double range_m = cuboid_.sensor_from_box.translation().norm();
    px_per_m_ = fit.edges.front().units_per_rad / range_m;
    // Cardboard is not quite straight, so a box that is large in the image fits less well.
    sigma_px_ = std::hypot(0.25, 0.0007 * px_per_m_);
    const Vector3 log_scales = (cuboid_.size_m.array() / stated_m.array()).log();
    prior_.mean.tail<3>() = log_scales.mean() - log_scales.array();
    prior_.covariance.diagonal() << Vector3::Constant(Square(0.1 * range_m)),
        Vector3::Constant(Square(0.1)), Vector3::Constant(Square(kProportionSigma));
  }

  double ReachPx() const {
    return std::clamp(kReachShare * cuboid_.size_m.minCoeff() * px_per_m_, 4.0, 30.0);
  }

  EdgeOption OptionOf(const RaysOnEdge& edge, double support) const {
    constexpr double kStep = 1e-5;
    Evidence evidence;
    evidence.edges = {edge};
    const auto residuals = [&](const Vector9& delta) -> Vector2 {
      return CuboidResiduals(evidence, stated_m_, PerturbCuboid(cuboid_, delta)).head<2>();
    };
    EdgeOption option{edge, support, residuals(Vector9::Zero()), {}};
    for (int k = 0; k < 9; ++k)
      option.jacobian.col(k) = (residuals(kStep * Vector9::Unit(k)) - option.residuals_px) / kStep;
    return option;
  }

  // The cheapest choice of one option, or none, for each edge. It is empty if all cost more than
  // `most_cost`.
  std::vector<const EdgeOption*> Choose(const std::vector<std::vector<EdgeOption>>& by_edge,
                                        double most_cost) {
    best_.clear();
    least_cost_ = most_cost;
    std::vector<const EdgeOption*> chosen;
    Extend(by_edge, prior_, chosen);
    return best_;
  }

  double least_cost() const { return least_cost_; }

 private:
  // Branch and bound. A cost never falls as edges are added.
  void Extend(const std::vector<std::vector<EdgeOption>>& by_edge, CuboidBelief belief,
              std::vector<const EdgeOption*>& chosen) {
    if (belief.cost >= least_cost_) return;
    if (chosen.size() == by_edge.size()) {
      least_cost_ = belief.cost;
      best_ = chosen;
      return;
    }
    for (const EdgeOption& option : by_edge[chosen.size()]) {
      chosen.push_back(&option);
      Extend(by_edge, belief.With(option, sigma_px_), chosen);
      chosen.pop_back();
    }
    belief.cost += kCostOfNoEdge;
    chosen.push_back(nullptr);
    Extend(by_edge, belief, chosen);
    chosen.pop_back();
  }

  Vector3 stated_m_;
  Cuboid cuboid_;
  double px_per_m_ = 0;
  double sigma_px_ = 0;
  CuboidBelief prior_;
  std::vector<const EdgeOption*> best_;
  double least_cost_ = 0;
};

}  // namespace

CuboidFit TellEdgesFromPrint(const Image& image, const Camera& camera, const Vector3& stated_m,
                             const CuboidFit& fit) {
  constexpr size_t kLeastEdges = 5;
  if (fit.edges.size() < kLeastEdges) return fit;
  const Cuboid stated{Pose::Identity(), stated_m};
  const std::vector<Cuboid::Edge> edges = fit.cuboid.VisibleEdges();
  EdgeChooser chooser(stated_m, fit);
  std::vector<std::vector<EdgeOption>> options(edges.size());
  for (size_t i = 0; i < edges.size(); ++i) {
    for (const RaysOnEdge& edge : fit.edges) {
      if (edge.start_m == stated.CornerInBox(edges[i].start) &&
          edge.end_m == stated.CornerInBox(edges[i].end))
        options[i].push_back(chooser.OptionOf(edge, 1));
    }
  }
  if (!chooser.Choose(options, kCostOfNoEdge).empty()) return fit;

  InParallel(static_cast<int>(edges.size()), [&](int i) {
    options[i].clear();
    for (ImageEdge& line :
         FindParallelImageEdges(image, camera, fit.cuboid.Corner(edges[i].start),
                                fit.cuboid.Corner(edges[i].end), chooser.ReachPx())) {
      line.evidence.start_m = stated.CornerInBox(edges[i].start);
      line.evidence.end_m = stated.CornerInBox(edges[i].end);
      line.evidence.outward = edges[i].outward;
      options[i].push_back(chooser.OptionOf(line.evidence, line.support));
    }
  });
  // The present choice is that of the lines which the fit passes through.
  std::vector<std::vector<EdgeOption>> present = options;
  for (std::vector<EdgeOption>& of_edge : present)
    std::erase_if(of_edge,
                  [](const EdgeOption& o) { return o.residuals_px.cwiseAbs().maxCoeff() > 1.5; });
  chooser.Choose(present, HUGE_VAL);
  const double present_cost = chooser.least_cost();
  std::vector<const EdgeOption*> chosen = chooser.Choose(options, present_cost - kClearlyBetter);
  if (chosen.empty()) return fit;

  Evidence evidence;
  CuboidFit refitted{fit.cuboid, {}, 0, 0};
  double length = 0;
  for (size_t i = 0; i < edges.size(); ++i) {
    const double own_length = (fit.cuboid.Corner(edges[i].end).normalized() -
                               fit.cuboid.Corner(edges[i].start).normalized())
                                  .norm();
    length += own_length;
    if (chosen[i] == nullptr) continue;
    evidence.edges.push_back(chosen[i]->evidence);
    refitted.support += own_length * chosen[i]->support;
  }
  if (evidence.edges.size() <= kLeastEdges) return fit;
  refitted.support /= length;
  refitted.shape_cost = FitToRays(evidence, stated_m, refitted.cuboid).shape_cost;
  refitted.edges = std::move(evidence.edges);
  return refitted;
}

}  // namespace boresight::box
