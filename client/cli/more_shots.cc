#include "client/cli/more_shots.h"

#include <fmt/core.h>
#include <glob.h>

#include <algorithm>
#include <cstdlib>
#include <map>
#include <memory>

#include "base/error.h"
#include "base/suggest.h"
#include "base/text.h"
#include "client/cli/files.h"
#include "client/job_file/field.h"
#include "client/recording/recording.h"

namespace boresight::cli {
namespace {

// A shell leaves a pattern after SENSOR= as it is.
std::vector<std::string> Expand(const std::string& path) {
  std::error_code absent;
  if (std::filesystem::exists(path, absent)) return {path};
  glob_t found = {};
  const std::unique_ptr<glob_t, void (*)(glob_t*)> release(&found, globfree);
  if (glob(path.c_str(), GLOB_NOSORT | GLOB_TILDE, nullptr, &found) != 0) return {path};
  std::vector<std::string> paths(found.gl_pathv, found.gl_pathv + found.gl_pathc);
  std::ranges::sort(paths);
  return paths;
}

// A name may hold `=` itself, so it is the longest that fits. `value` says what follows the sign.
std::string SensorOf(const std::string& word, const v1::JobSpec& spec, const std::string& value) {
  std::string sensor;
  for (const v1::Sensor& known : spec.sensors()) {
    if (word.starts_with(known.name() + "=") && known.name().size() > sensor.size())
      sensor = known.name();
  }
  const size_t sign = word.find('=');
  if (sign == std::string::npos || sensor.size() + 1 == word.size()) {
    throw base::Error(
        v1::ERROR_REASON_INVALID_REQUEST,
        fmt::format("{} is not SENSOR={}. Write {}, or use --from for a job file or a recording.",
                    base::Quoted(word), value, base::Quoted(spec.sensors(0).name() + "=" + value)));
  }
  if (!sensor.empty()) return sensor;
  throw base::Error(
      v1::ERROR_REASON_INVALID_REQUEST,
      base::DescribeUnknown("sensor", word.substr(0, sign), client::NamesOf(spec.sensors())));
}

client::MoreShots ReadWords(const std::vector<std::string>& words, const v1::Job& job) {
  client::MoreShots more;
  more.request.set_job_id(job.job_id());
  auto& captures = *more.request.add_more_shots()->mutable_captures();
  for (const std::string& word : words) {
    const std::string sensor = SensorOf(word, job.spec(), "FILE");
    const auto earlier = std::ranges::find(captures, sensor, &v1::Capture::sensor);
    v1::Capture& capture = earlier == captures.end() ? *captures.Add() : *earlier;
    capture.set_sensor(sensor);
    for (const std::string& path : Expand(word.substr(sensor.size() + 1))) {
      if (recording::IsRecording(path)) {
        throw base::Error(
            v1::ERROR_REASON_INVALID_REQUEST,
            fmt::format("{} is a recording. Give it with --from.", base::Quoted(path)));
      }
      *capture.add_inputs() = more.files.emplace_back(client::DescribeFile(path, path)).input;
    }
  }
  return more;
}

// The flags that lead to the same server again, each after a space.
std::string ConnectionFlags(const Arguments& arguments) {
  std::string command;
  const auto repeat = [&](const std::string& flag, const std::string& value, const char* variable) {
    const char* usual = std::getenv(variable);
    if (value != (usual == nullptr ? "" : usual)) command += " " + flag + " " + ShellWord(value);
  };
  repeat("--server", arguments.server, "BORESIGHT_SERVER");
  repeat("--token-file", arguments.token_file, "BORESIGHT_TOKEN_FILE");
  repeat("--ca", arguments.ca_file, "BORESIGHT_CA");
  repeat("--cert", arguments.certificate_file, "BORESIGHT_CERT");
  repeat("--key", arguments.key_file, "BORESIGHT_KEY");
  if (arguments.tls) command += " --tls";
  if (arguments.allow_insecure) command += " --allow-insecure";
  return command;
}

}  // namespace

void CheckAddition(const Arguments& arguments) {
  if (!arguments.file.empty() && recording::IsRecording(arguments.file)) return;
  if (arguments.captures.empty() != arguments.file.empty()) return;
  throw base::Error(v1::ERROR_REASON_INVALID_REQUEST,
                    "Give either one shot as SENSOR=FILE for each sensor, or a job file or a "
                    "recording with --from.");
}

client::MoreShots ReadAddition(const Arguments& arguments, const v1::Job& job) {
  if (arguments.file.empty()) return ReadWords(arguments.captures, job);
  if (!recording::IsRecording(arguments.file)) return client::ReadMoreShots(arguments.file, job);
  std::map<std::string, std::string> topics;
  for (const std::string& word : arguments.captures) {
    const std::string sensor = SensorOf(word, job.spec(), "TOPIC");
    if (topics.emplace(sensor, word.substr(sensor.size() + 1)).second) continue;
    throw base::Error(v1::ERROR_REASON_INVALID_REQUEST,
                      fmt::format("{} has two topics. Keep one.", base::Quoted(sensor)));
  }
  return client::ReadMoreShotsFromRecording(arguments.file, std::move(topics), job);
}

std::string AddCommand(const Arguments& arguments, const v1::Job& job) {
  std::string command = "boresight add " + ShellWord(job.job_id()) + ConnectionFlags(arguments);
  const auto& sensors = job.spec().sensors();
  if (std::ranges::any_of(sensors, [](const auto& s) { return s.name().starts_with('-'); }))
    command += " --";
  for (const v1::Sensor& sensor : sensors) command += " " + ShellWord(sensor.name()) + "=FILE";
  return command;
}

std::string PicturesCommand(const Arguments& arguments, const v1::Job& job) {
  return fmt::format("boresight show --job {}{} --out DIR", ShellWord(job.job_id()),
                     ConnectionFlags(arguments));
}

std::string ApproveCommand(const Arguments& arguments, const v1::Layout& layout,
                           const std::string& etag) {
  return fmt::format("boresight approve-layout{} --etag {} --reason WHY {}{} {}",
                     ConnectionFlags(arguments), ShellWord(etag),
                     layout.station().starts_with('-') ? "-- " : "", ShellWord(layout.station()),
                     layout.number());
}

std::string AdoptCommand(const Arguments& arguments, const v1::Calibration& result) {
  const auto has_fitted_lens = [&](const v1::Finding& finding) {
    const auto sensor = result.sensors().find(finding.sensor());
    return finding.reason() == "INTRINSICS_MISMATCH" && sensor != result.sensors().end() &&
           sensor->second.intrinsics_estimated();
  };
  if (!result.has_version() || std::ranges::none_of(result.findings(), has_fitted_lens)) return "";
  return fmt::format("boresight activate{} --reason 'fitted intrinsics' {}{} {}",
                     ConnectionFlags(arguments), result.vehicle().starts_with('-') ? "-- " : "",
                     ShellWord(result.vehicle()), result.version());
}

}  // namespace boresight::cli
