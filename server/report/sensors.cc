#include "server/report/sensors.h"

#include <set>

namespace boresight::server {

std::vector<std::string> SensorsInOrder(const v1::Calibration& calibration) {
  std::set<std::string> rest;
  for (const auto& [name, sensor] : calibration.sensors()) rest.insert(name);
  std::vector<std::string> names;
  for (const v1::Sensor& sensor : calibration.provenance().spec().sensors()) {
    if (rest.erase(sensor.name()) > 0) names.push_back(sensor.name());
  }
  names.insert(names.end(), rest.begin(), rest.end());
  return names;
}

}  // namespace boresight::server
