#include "server/report/export.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/error.h"
#include "base/standing.h"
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
std::vector<std::string> Cautions(const v1::Calibration& calibration,
                                  const v1::Standing& standing) {
  std::vector<std::string> cautions;
  if (calibration.verdict() == v1::VERDICT_REVIEW) {
    std::set<std::string> reasons;
    for (const v1::Finding& finding : calibration.findings()) {
      if (finding.blocking()) reasons.insert(finding.reason());
    }
    cautions.push_back(fmt::format("Version {} did not pass: its verdict is REVIEW ({}). {}",
                                   calibration.version(), fmt::join(reasons, ", "),
                                   standing.active() ? "An operator has made it active."
                                                     : "Read its findings before relying on it."));
  }
  if (!base::IsSound(standing)) cautions.push_back(standing.summary());
  return cautions;
}

}  // namespace

v1::ExportCalibrationResponse ExportVersion(const v1::Calibration& calibration,
                                            const v1::Standing& standing,
                                            [[maybe_unused]] const v1::Description& description,
                                            const v1::ExportCalibrationRequest& request) {
  const std::string& format = request.format();
  const std::string& frame = request.frame();
  CheckOneOf("format", format, exports::FormatNames());
  if (!frame.empty()) CheckOneOf("frame", frame, {"reference", "body"});
  const exports::Calibration exported =
      ToExportCalibration(calibration, Cautions(calibration, standing));
  const exports::Frame parent =
      frame == "body" ? exports::Frame::kBody : exports::Frame::kReference;
  try {
    v1::ExportCalibrationResponse response =
        ToProto(exports::Write(exported, format, parent), calibration.version());
    *response.mutable_standing() = standing;
    return response;
  } catch (const InputError& error) {
    throw base::Error(v1::ERROR_REASON_INVALID_REQUEST, error.what());
  }
}

}  // namespace boresight::server
