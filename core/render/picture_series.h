#pragma once

#include <map>
#include <string>

#include "core/result.h"
#include "core/sensors/image.h"
#include "core/solve/rig.h"

namespace boresight {

// Names, captions and encodes pictures of one capture. `what` ends the caption.
class PictureSeries {
 public:
  PictureSeries(const Rig& rig, int shot, int sensor) : rig_(rig), shot_(shot), sensor_(sensor) {}

  Artifact Whole(Artifact::Kind kind, const std::string& what, const Image& image) const;
  Artifact IntensityOverlay(const Image& image) const;
  // The target's name follows `what`. Further pictures of one target are numbered.
  Artifact OfTarget(Artifact::Kind kind, const std::string& what, int target, const Image& image);

 private:
  Artifact Encode(Artifact::Kind kind, const std::string& suffix, const std::string& what,
                  const Image& image) const;

  const Rig& rig_;
  int shot_;
  int sensor_;
  std::map<int, int> copies_;  // By target.
};

}  // namespace boresight
