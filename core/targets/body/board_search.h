#pragma once

#include <optional>
#include <vector>

#include "core/inputs/inputs.h"
#include "core/result.h"
#include "core/solve/estimator.h"
#include "core/targets/body/boards.h"
#include "core/targets/body/footprint.h"

namespace boresight {

// What the LiDARs that have a pose show of the body boards and the ground, in the reference frame.
class BodySurvey {
 public:
  BodySurvey(const Inputs& inputs, const Estimate& estimate);

  std::vector<body::Candidate> Candidates(const BodyBoard& stated) const;

  // The ground as the boards' own captures measure it best. `up` may also point down, to look for
  // a ceiling.
  std::optional<body::Surface> Ground(const body::Choice& choice, const Vector3& up,
                                      const Vector3& middle) const;

  // With a board missing, a cabinet or a person can be the best that there is.
  void CheckBoards(const body::Choice& choice, std::vector<Finding>& findings) const;

  // A range offset moves every board outward together, so it counts in full towards a length.
  double OffsetSigma(const body::Candidate& board) const;

 private:
  // The boards in one capture, in its sensor's frame.
  struct Look {
    int shot = 0;
    int sensor = 0;
    std::vector<body::Board> boards;
  };

  RangeView View(int shot, int sensor) const;
  // A board is sought in the captures that name it; if none does, in all.
  bool MayShow(int shot, int sensor, const BodyBoard& board) const;
  // Whether it stands there in other shots too, and the user has not pointed it out.
  bool IsScenery(const Look& look, const body::Board& board, const BodyBoard& stated) const;
  // With the uncertainty of the sensor's own pose.
  body::Surface InReference(int sensor, const body::Surface& in_sensor) const;

  const Inputs& inputs_;
  const Estimate& estimate_;
  std::vector<Look> looks_;
};

}  // namespace boresight
