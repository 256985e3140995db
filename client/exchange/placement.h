#pragma once

#include <map>
#include <string>
#include <vector>

#include "boresight/v1/fleet_service.pb.h"
#include "client/exchange/source.h"
#include "client/job_file/description.h"

// Finds each sensor's frame in a source. A wrong one would give a wrong pose, so whatever is not
// certain is asked for.
namespace boresight::exchange {

using client::PlacedSensor;

// What the user says about the sensors. The maps are by the sensor's name.
struct Stated {
  // Throws base::Error if it speaks of any sensor but these.
  void CheckNames(const std::vector<std::string_view>& names) const;

  std::vector<Statement> sensors = {};
  std::map<std::string, bool> optical = {};
  std::map<std::string, std::array<double, 3>> housings_m = {};  // The points' origin in the foot.
};

// `description` is the vehicle's, and may be empty. A stated housing becomes a link of the source.
// Throws base::Error.
PlacedSensor Place(Statement sensor, const Stated& stated, const v1::Description& description,
                   Source& source);

// Throws base::Error, naming what is between them, unless the two frames are fixed to each other.
void CheckFixed(const Source& source, const std::string& a, const std::string& b);

}  // namespace boresight::exchange
