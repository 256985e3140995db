#pragma once

#include <string>
#include <vector>

#include "core/sensors/cloud_window.h"
#include "core/sensors/image.h"

namespace boresight {

struct CloudView {
  Image image;
  CloudWindow window;
  char axis = 'z';  // That it looks along.
};

// A cloud, seen along the axis on which it spreads least, with a grid of metres. `marked` points
// stand out. If `close`, the picture reaches only a little beyond them and the sensor.
CloudView DrawCloud(const std::vector<Vector3>& points, const std::vector<Vector3>& marked,
                    bool close);

}  // namespace boresight
