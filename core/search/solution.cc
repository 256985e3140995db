#include "core/search/solution.h"

#include <utility>

#include "core/search/lens_estimation.h"

namespace boresight {

Solution AdjustJointly(SearchResult found) {
  Solution solution{std::move(found)};
  AddLoneViews(solution);
  RefineLenses(solution);
  solution.problem = BuildProblem(solution.rig, solution.detections.hypotheses,
                                  solution.association, solution.cameras.Priors());
  solution.estimate = EstimatePoses(solution.rig, solution.problem);
  solution.unconverged_lenses = FinishLenses(solution, solution.estimate.parameters);
  return solution;
}

}  // namespace boresight
