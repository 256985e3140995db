#include "core/solve/outliers.h"

#include <algorithm>
#include <functional>
#include <map>
#include <numeric>
#include <set>
#include <utility>

#include "core/geometry/statistics.h"
#include "core/solve/noise.h"

namespace boresight {
namespace {

// For each observation: above one, its misfit is beyond chance. A noise that comes from the one
// view may be half as large again as was estimated; one that is pooled over many is sure.
std::vector<double> Surprises(const Adjustment& adjustment,
                              const std::vector<const Observation*>& observations) {
  constexpr int kManyViews = 8;
  const auto group = [&](const Observation* o) {
    return std::pair(o->sensor, adjustment.model.placements[o->placement].target);
  };
  std::map<std::pair<int, int>, int> views;
  for (const Observation* observation : observations) ++views[group(observation)];
  std::vector<double> surprises;
  for (size_t i = 0; i < observations.size(); ++i) {
    const ChiSquared misfit = adjustment.range_chi_squared[i] + adjustment.angle_chi_squared[i];
    const double limit = ChiSquaredLimit(std::max(misfit.degrees_of_freedom, 1.0), 3.5);
    const bool sure = views[group(observations[i])] >= kManyViews && misfit.degrees_of_freedom < 20;
    surprises.push_back(sure ? misfit.plain_chi_squared / (1.3 * limit)
                             : misfit.chi_squared / (2 * limit));
  }
  return surprises;
}

}  // namespace

Adjustment RejectOutliers(const AdjustOptions& options, Adjustment adjustment,
                          std::vector<const Observation*>& observations, Outliers& outliers) {
  constexpr size_t kTrials = 4;
  constexpr double kClearMargin = 15;  // Of chi-squared.
  while (true) {
    const std::vector<double> surprises = Surprises(adjustment, observations);
    if (!(std::ranges::max(surprises) > 1)) break;
    // An innocent observation may share the blame without being beyond chance itself.
    std::vector<size_t> order(observations.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, std::greater(), [&](size_t i) { return surprises[i]; });
    order.resize(std::min(order.size(), kTrials));

    struct Trial {
      const Observation* left_out;
      Adjustment adjustment;
      double excess;
      std::set<int> still_surprising;  // Placements.
    };
    std::vector<Trial> trials;
    for (const size_t i : order) {
      std::vector<const Observation*> rest = observations;
      rest.erase(rest.begin() + i);
      Adjustment without = Adjust(adjustment.model, rest, options);
      const ChiSquared misfit = TotalChiSquared(without);
      std::set<int> surprising;
      const std::vector<double> after = Surprises(without, rest);
      for (size_t k = 0; k < rest.size(); ++k) {
        const double before = surprises[k < i ? k : k + 1];
        if (after[k] > std::clamp(0.7 * before, 0.5, 1.0)) surprising.insert(rest[k]->placement);
      }
      trials.push_back({observations[i], std::move(without),
                        misfit.chi_squared - misfit.degrees_of_freedom, surprising});
    }
    const Trial& best = *std::ranges::min_element(trials, {}, &Trial::excess);
    const auto rival = std::ranges::find_if(trials, [&](const Trial& trial) {
      // One that fits no better without the best is an outlier of its own, and no rival.
      return trial.left_out->placement != best.left_out->placement &&
             trial.excess < best.excess + kClearMargin &&
             !best.still_surprising.contains(trial.left_out->placement);
    });
    // An observation that is a sensor's only link cannot disagree with anything but itself.
    const auto& covariances = best.adjustment.sensor_covariances;
    const bool cuts_off =
        std::ranges::any_of(covariances, [](const Matrix6& c) { return c.trace() > 1; }) ||
        std::ranges::count(observations, best.left_out->sensor, &Observation::sensor) == 1;
    // If so many disagree, those that are left may only be the luckiest.
    const bool too_many =
        outliers.left_out.size() >= std::max<size_t>(adjustment.model.placements.size() / 3, 1);
    if (rival != trials.end() || cuts_off || too_many) {
      outliers.disputed.push_back(best.left_out);
      if (rival != trials.end()) outliers.disputed.push_back(rival->left_out);
      break;
    }
    outliers.left_out.push_back(best.left_out);
    std::erase(observations, best.left_out);
    adjustment = best.adjustment;
    // A view that is left alone links nothing, and may be the wrong one.
    const auto beside = [&](const Observation* o) {
      return o->placement == best.left_out->placement;
    };
    if (std::ranges::count_if(observations, beside) == 1) {
      std::erase_if(observations, beside);
      adjustment = Adjust(adjustment.model, observations, options);
    }
  }
  return adjustment;
}

}  // namespace boresight
