#pragma once

#include <map>
#include <string>
#include <vector>

#include "boresight/v1/spec.pb.h"

namespace boresight::client {

struct SensorFiles {
  std::string sensor;
  std::vector<std::string> paths;
};

struct Pairing {
  std::vector<std::map<std::string, std::string>> shots;  // Paths by sensor, in numeric order.
  v1::SequencePairing report;
};

// Makes shots of files whose paths hold equal indices or the nearest timestamps. A shot needs two
// sensors, unless there is only one. The report counts shots from `first_shot`. Throws Error when
// the paths leave the pairing open, or a sensor without any shot.
Pairing PairFiles(const std::vector<SensorFiles>& sensors, int first_shot = 1);

}  // namespace boresight::client
