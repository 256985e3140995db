#pragma once

#include <string>
#include <vector>

#include "core/sensors/cloud_window.h"
#include "core/sensors/image.h"

namespace boresight {

struct CloudView {
  Image image;
  CloudWindow window;
  char axis = 'z';  // The axis that the view looks along.
};

// Draws a cloud as seen along the axis on which it spreads least, over a one-metre grid, with the
// `marked` points highlighted. If `close`, the picture covers little more than those and the
// sensor.
CloudView DrawCloud(const std::vector<Vector3>& points, const std::vector<Vector3>& marked,
                    bool close);

}  // namespace boresight
