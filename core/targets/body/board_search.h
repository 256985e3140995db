#pragma once

#include <optional>
#include <vector>

#include "core/inputs/inputs.h"
#include "core/solve/estimator.h"
#include "core/targets/body/boards.h"
#include "core/targets/body/footprint.h"
#include "core/targets/target_finding.h"

namespace boresight::body {

// What the LiDARs that have a pose show of the body boards and the ground, in the reference frame.
class BoardSearch {
 public:
  BoardSearch(const Inputs& inputs, const Estimate& estimate);

  std::vector<Candidate> Candidates(const BodyBoard& stated) const;

  // The ground as the boards' own captures measure it best. `up` may also point down, to look for
  // a ceiling.
  std::optional<Surface> Ground(const Choice& choice, const Vector3& up,
                                const Vector3& middle) const;

  // With a board missing, a cabinet or a person can be the best that there is.
  void CheckBoards(const Choice& choice, std::vector<TargetFinding>& findings) const;

  // A range offset moves every board outward together, so it counts in full towards a length.
  double OffsetSigma(const Candidate& board) const;

 private:
  double OffsetToCorrect(int sensor) const;
  // The boards in one capture, in its sensor's frame.
  struct Searched {
    int shot = 0;
    int sensor = 0;
    std::vector<Board> boards;
  };

  RangeView CorrectedView(int shot, int sensor) const;
  // A board is sought in the captures that name it; if none does, in all.
  bool MayShow(int shot, int sensor, const BodyBoard& board) const;
  // Whether it stands there in other shots too, and the user has not pointed it out.
  bool IsFurniture(const Searched& capture, const Board& board, const BodyBoard& stated) const;
  // With the uncertainty of the sensor's own pose.
  Surface InReference(int sensor, const Surface& in_sensor) const;

  const Inputs& inputs_;
  const Estimate& estimate_;
  std::vector<Searched> captures_;
};

}  // namespace boresight::body
