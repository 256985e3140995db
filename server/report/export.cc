#include "server/report/export.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/error.h"
#include "base/suggest.h"
#include "core/exports/exports.h"
#include "core/sensors/input_error.h"
#include "server/convert/exports.h"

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

}  // namespace

v1::ExportCalibrationResponse ExportVersion(const v1::Calibration& calibration, int active_version,
                                            const std::string& format, const std::string& frame) {
  CheckOneOf("format", format, exports::FormatNames());
  if (!frame.empty()) CheckOneOf("frame", frame, {"reference", "body"});
  const exports::Calibration exported =
      ToExportCalibration(calibration, Cautions(calibration, active_version));
  const exports::Frame parent =
      frame == "body" ? exports::Frame::kBody : exports::Frame::kReference;
  try {
    return ToProto(exports::Write(exported, format, parent), calibration.version());
  } catch (const InputError& error) {
    throw base::Error(v1::ERROR_REASON_INVALID_REQUEST, error.what());
  }
}

}  // namespace boresight::server
