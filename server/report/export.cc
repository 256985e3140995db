#include "server/report/export.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/error.h"
#include "base/suggest.h"
#include "core/exports/exports.h"
#include "core/sensors/input_error.h"
#include "server/convert/mountings.h"
#include "server/report/sensors.h"

namespace boresight::server {
namespace {

void CheckOneOf(const std::string& what, const std::string& word,
                const std::vector<std::string_view>& known) {
  if (std::ranges::count(known, word) > 0) return;
  throw base::Error(v1::ERROR_REASON_INVALID_REQUEST,
                    word.empty()
                        ? fmt::format("Name a {}: one of {}.", what, fmt::join(known, ", "))
                        : base::DescribeUnknown(what, word, known));
}

// No format has a place for these, and a file outlives the command that wrote it.
std::vector<std::string> Cautions(const v1::Calibration& calibration, int active_version) {
  std::vector<std::string> cautions;
  if (calibration.verdict() != v1::VERDICT_PASS) {
    std::set<std::string> reasons;
    for (const v1::Finding& finding : calibration.findings()) {
      if (finding.blocking()) reasons.insert(finding.reason());
    }
    cautions.push_back(fmt::format("Version {} did not pass: its verdict is REVIEW ({}). {}",
                                   calibration.version(), fmt::join(reasons, ", "),
                                   calibration.version() == active_version
                                       ? "An operator has made it active."
                                       : "Read its findings before relying on it."));
  }
  if (calibration.version() != active_version) {
    cautions.push_back(fmt::format(
        "Version {} is not active, so the vehicle should not drive on it. {} is.",
        calibration.version(),
        active_version == 0 ? "No version" : fmt::format("Version {}", active_version)));
  }
  return cautions;
}

exports::Sensor ToSensor(const std::string& name, const v1::SensorCalibration& stored) {
  exports::Sensor sensor = {name, ToPose(stored.reference_from_sensor())};
  if (const v1::Intrinsics& lens = stored.intrinsics(); stored.has_intrinsics()) {
    sensor.intrinsics = {lens.model(),  lens.width(),
                         lens.height(), lens.fx(),
                         lens.fy(),     lens.cx(),
                         lens.cy(),     {lens.distortion().begin(), lens.distortion().end()}};
  }
  if (stored.has_range_offset_m()) sensor.range_offset_m = stored.range_offset_m();
  return sensor;
}

exports::Calibration ToCalibration(const v1::Calibration& stored, int active_version) {
  exports::Calibration calibration = {.vehicle = stored.vehicle(),
                                      .version = stored.version(),
                                      .create_time_s = stored.provenance().create_time().seconds(),
                                      .reference = stored.reference(),
                                      .sensors = {},
                                      .cautions = Cautions(stored, active_version)};
  // The reference and then by name, so that cameras keep their numbers from version to version,
  // whichever of them a job has measured.
  std::vector<std::string> names = SensorsInOrder(stored);
  std::ranges::sort(names, {}, [&](const std::string& name) {
    return std::pair(name != stored.reference(), name);
  });
  for (const std::string& name : names)
    calibration.sensors.push_back(ToSensor(name, stored.sensors().at(name)));
  if (stored.has_body()) {
    calibration.body = {ToPose(stored.body().reference_from_body()),
                        stored.body().centre_x_m() != 0};
  }
  return calibration;
}

}  // namespace

v1::ExportCalibrationResponse ExportVersion(const v1::Calibration& calibration, int active_version,
                                            const std::string& format, const std::string& frame) {
  CheckOneOf("format", format, exports::FormatNames());
  if (!frame.empty()) CheckOneOf("frame", frame, {"reference", "body"});
  exports::Export written;
  try {
    written = exports::Write(ToCalibration(calibration, active_version), format,
                             frame == "body" ? exports::Frame::kBody : exports::Frame::kReference);
  } catch (const InputError& error) {
    throw base::Error(v1::ERROR_REASON_INVALID_REQUEST, error.what());
  }
  v1::ExportCalibrationResponse response;
  response.set_version(calibration.version());
  for (exports::File& file : written.files) {
    v1::ExportedFile& added = *response.add_files();
    added.set_name(file.name);
    added.set_media_type(file.media_type);
    added.set_text(std::move(file.text));
  }
  response.mutable_notes()->Assign(written.notes.begin(), written.notes.end());
  return response;
}

}  // namespace boresight::server
