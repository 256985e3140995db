#include "server/api/checks.h"

#include <fmt/core.h>

#include "base/error.h"
#include "base/messages.h"
#include "base/text.h"

namespace boresight::server {

void CheckName(const std::string& name, const std::string& what) {
  constexpr size_t kMaxBytes = 128;
  if (name.empty() || name.size() > kMaxBytes || base::Printable(name) != name) {
    throw base::Error(v1::ERROR_REASON_INVALID_REQUEST,
                      fmt::format("The {} is {}. Give 1 to {} bytes without control characters.",
                                  what, base::Quoted(name.substr(0, 2 * kMaxBytes)), kMaxBytes));
  }
}

void CheckInput(const v1::Input& input, const Blobs& blobs) {
  if (input.type() == v1::INPUT_TYPE_UNSPECIFIED || !v1::InputType_IsValid(input.type())) {
    throw base::Error(v1::ERROR_REASON_INVALID_REQUEST,
                      fmt::format("Input {} has no known type. Set one, such as INPUT_TYPE_FILE.",
                                  base::Quoted(input.name())));
  }
  if (!blobs.Contains(input.sha256())) {
    throw base::Error(v1::ERROR_REASON_BLOB_MISSING,
                      fmt::format("Input {} ({}) is not on the server. Upload it first.",
                                  base::Quoted(input.name()), input.sha256()));
  }
}

void CheckSpec(const v1::JobSpec& spec, const Blobs& blobs) {
  if (const auto fault = base::FindMalformedField(spec)) {
    throw base::Error(v1::ERROR_REASON_INVALID_INPUT, "In the job's spec, " + *fault + ".");
  }
  CheckName(spec.vehicle(), "vehicle's name");
  for (const v1::Target& target : spec.targets()) {
    CheckName(target.name(), "name of a target");
    if (target.point_pairs().has_pairs()) CheckInput(target.point_pairs().pairs(), blobs);
    if (target.control_field().has_points()) CheckInput(target.control_field().points(), blobs);
  }
  for (const v1::Sensor& sensor : spec.sensors()) {
    CheckName(sensor.name(), "name of a sensor");
    if (sensor.has_intrinsics_file()) CheckInput(sensor.intrinsics_file(), blobs);
  }
  for (const v1::Shot& shot : spec.shots()) {
    for (const v1::Capture& capture : shot.captures()) {
      for (const v1::Input& input : capture.inputs()) CheckInput(input, blobs);
      for (const v1::Hint& hint : capture.hints()) {
        if (hint.has_points_px()) CheckInput(hint.points_px(), blobs);
      }
    }
  }
}

}  // namespace boresight::server
