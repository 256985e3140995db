#include "server/log.h"

#include <grpc/support/log.h>
#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>

#include "base/text.h"

namespace boresight::server {
namespace {

void Log(spdlog::level::level_enum level, std::string_view message) {
  spdlog::default_logger_raw()->log(level, spdlog::string_view_t(base::Printable(message)));
}

}  // namespace

void StartLogging(bool errors_only) {
  spdlog::set_default_logger(spdlog::stderr_logger_mt("boresight-server"));
  spdlog::set_level(errors_only ? spdlog::level::err : spdlog::level::info);
  spdlog::set_pattern(errors_only ? "%n: %v" : "%Y-%m-%dT%H:%M:%S.%eZ %l %v",
                      spdlog::pattern_time_type::utc);
  gpr_set_log_function(
      [](gpr_log_func_args* entry) { LogWarning(std::string("gRPC: ") + entry->message); });
}

void LogInfo(std::string_view message) { Log(spdlog::level::info, message); }
void LogWarning(std::string_view message) { Log(spdlog::level::warn, message); }
void LogError(std::string_view message) { Log(spdlog::level::err, message); }

}  // namespace boresight::server
