#pragma once

#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "core/result.h"
#include "core/sensors/image.h"
#include "core/solve/association.h"
#include "core/targets/target_finding.h"

namespace boresight {

struct HypothesisNotes {
  // These are reported if association chooses this hypothesis or, should it choose none of the
  // detection's, if this is the first.
  std::vector<TargetFinding> findings = {};
  // Unless it is empty, why a result that rests on this hypothesis must not pass.
  std::string objection = {};
  // For an outline in a cloud: the test of Park et al. 2014 and, if it passed, the vertices.
  std::optional<BoardTest> suitability = {};
  std::vector<Vector3> scanned_vertices = {};
};

// What detectors have found, in one capture or in many, and why they did not find the rest.
struct Detections {
  // Adds hypotheses of one capture. Their detections are numbered from zero, and are renumbered to
  // follow all the earlier ones.
  void Add(int shot, int sensor, std::vector<Hypothesis> found);

  // Adds a camera's hypotheses of a target that is a range sensor's own beams. That sensor gets a
  // hypothesis too, at its own origin, so that association can link the two.
  void AddBeams(int shot, int camera, int range_sensor, std::vector<Hypothesis> found);

  // Adds all of `later`, likewise renumbered. Its failures replace those of the same views.
  void Merge(Detections later);

  // Puts hypotheses and findings in the order of their shots, and otherwise keeps their order.
  void SortByShot();

  std::vector<Hypothesis> hypotheses;
  // For every view that was searched, what to tell the user should it turn out to be missing.
  std::map<View, std::string> failures;
  std::vector<TargetFinding> findings;
  // By camera and target: an image to draw on, for a target that no single capture shows.
  std::map<std::pair<int, int>, Image> backdrops;
  int count = 0;  // Of detections.
};

// The findings of the detectors, and then those of each detection's chosen hypothesis.
std::vector<TargetFinding> FindingsOf(const Detections& detections, const Association& association);

// The suitability tests of the hypotheses that association chose.
std::vector<BoardTest> SuitabilityTests(const Detections& detections,
                                        const Association& association);

// For the hypotheses of a target that is known to be there, whose costs only rank its orientations:
// counts each cost from the least, and drops those that are far worse.
void KeepLikelyOrientations(std::vector<Hypothesis>& hypotheses);

}  // namespace boresight
