#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/features/lens_fit.h"
#include "core/sensors/lens_report.h"

// Finds a lens of any model with no starting guess, and chooses among the models.
namespace boresight {

struct FoundLens {
  Intrinsics lens;
  double focal_sigma = 0;  // Relative.
  // Of every model, if one was to be chosen or if the named one fits badly. That one is first.
  std::vector<ModelScore> scores = {};
};

// From views that are each of points in z = 0, or of points in no one plane. `model` is a name or
// kAutoModel. Nothing if no view gives a pose.
std::optional<FoundLens> FindLens(const std::vector<PointView>& views, const std::string& model,
                                  int width, int height);

// A lens of the named model that is like this one in the middle of its image. With kAutoModel, it
// is the same lens.
Intrinsics AsModel(const Intrinsics& lens, const std::string& model);

}  // namespace boresight
