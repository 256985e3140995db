#include "server/log.h"

#include <grpc/support/log.h>
#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>

#include <atomic>
#include <iomanip>
#include <sstream>

#include "base/text.h"

namespace boresight::server {
namespace {

std::atomic<LogFormat> log_format = LogFormat::kText;

void Log(spdlog::level::level_enum level, std::string_view message, const About& about) {
  std::ostringstream line;
  if (log_format == LogFormat::kJson) {
    // In printable text, JSON escapes only what std::quoted does.
    line << R"("message":)" << std::quoted(base::Printable(message));
    if (!about.job_id.empty())
      line << R"(,"job_id":)" << std::quoted(base::Printable(about.job_id));
    if (!about.vehicle.empty())
      line << R"(,"vehicle":)" << std::quoted(base::Printable(about.vehicle));
  } else {
    if (!about.job_id.empty()) line << "job " << base::Printable(about.job_id) << ": ";
    line << base::Printable(message);
  }
  spdlog::default_logger_raw()->log(level, spdlog::string_view_t(line.view()));
}

}  // namespace

void StartLogging(bool errors_only, LogFormat format) {
  log_format = format;
  spdlog::set_default_logger(spdlog::stderr_logger_mt("boresight-server"));
  spdlog::set_level(errors_only ? spdlog::level::err : spdlog::level::info);
  spdlog::set_pattern(format == LogFormat::kJson
                          ? R"({"time":"%Y-%m-%dT%H:%M:%S.%eZ","level":"%l",%v})"
                      : errors_only ? "%n: %v"
                                    : "%Y-%m-%dT%H:%M:%S.%eZ %l %v",
                      spdlog::pattern_time_type::utc);
  gpr_set_log_function(
      [](gpr_log_func_args* entry) { LogWarning(std::string("gRPC: ") + entry->message); });
}

void LogInfo(std::string_view message, const About& about) {
  Log(spdlog::level::info, message, about);
}
void LogWarning(std::string_view message, const About& about) {
  Log(spdlog::level::warn, message, about);
}
void LogError(std::string_view message, const About& about) {
  Log(spdlog::level::err, message, about);
}

}  // namespace boresight::server
