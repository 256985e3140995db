#pragma once

#include <string>
#include <vector>

#include "core/assess/diagnosis.h"
#include "core/assess/lens_report.h"

namespace boresight {

// Reports the stated lenses that were objected to. Says where each estimated lens is valid, objects
// if that is too little of its image or if its model does not fit, and says which model was chosen.
void CheckLenses(const Solution& solution, const LensReports& reports, Diagnoses& diagnoses);

// With two or three placements, a target that moved in one of them looks like another lens, and
// there are too few to leave it out. With one, so does a board that is not quite flat. This is for
// checks, in which a rejected lens refutes a version.
void SuspectWhatANudgeExplains(const Solution& solution, Diagnoses& diagnoses);

// One of the nine parts of an image.
struct ImagePart {
  std::string name;  // Such as `top left`.
  Vector2 middle_px;
  double invalid_share = 0;
  bool folds = false;  // The lens has no ray for some of it.
};

// Those in which a lens is not all valid, the least valid first.
std::vector<ImagePart> InvalidParts(const Camera& camera, const LensReport& report);

}  // namespace boresight
