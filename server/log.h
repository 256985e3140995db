#pragma once

#include <string_view>

namespace boresight::server {

enum class LogFormat { kText, kJson };

// Sends the log, gRPC's included, to standard error. With `errors_only`, it suits a terminal that
// belongs to another command.
void StartLogging(bool errors_only, LogFormat format = LogFormat::kText);

// What a line is about. Either may be empty.
struct About {
  std::string_view job_id = {};
  std::string_view vehicle = {};
};

// Each writes one line, whatever characters the message holds.
void LogInfo(std::string_view message, const About& about = {});
void LogWarning(std::string_view message, const About& about = {});
void LogError(std::string_view message, const About& about = {});

}  // namespace boresight::server
