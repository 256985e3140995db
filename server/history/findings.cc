#include "server/history/findings.h"

#include <fmt/format.h>

#include "server/convert/findings.h"

namespace boresight::server {

void AddFinding(const Finding& finding, v1::Calibration& result) {
  *result.add_findings() = ToProto(finding);
  if (finding.blocking && result.verdict() == v1::VERDICT_PASS)
    result.set_verdict(v1::VERDICT_REVIEW);
}

std::string QuotedNames(const std::set<std::string>& names) {
  return fmt::format("'{}'", fmt::join(names, "', '"));
}

std::string DistanceAndAngle(double distance_m, double angle_deg) {
  return fmt::format("{:.1f} mm and {:.2f} degrees", 1000 * distance_m, angle_deg);
}

std::set<std::string> LeftOut(const v1::Calibration& active, const v1::Calibration& result) {
  std::set<std::string> names;
  for (const auto& [name, sensor] : active.sensors()) names.insert(name);
  for (const v1::Sensor& sensor : result.provenance().spec().sensors()) names.erase(sensor.name());
  for (const std::string& name : result.provenance().spec().retired()) names.erase(name);
  return names;
}

}  // namespace boresight::server
