#pragma once

#include <string_view>

namespace boresight::server {

// Sends the log, gRPC's included, to standard error. With `errors_only`, it suits a terminal that
// belongs to another command.
void StartLogging(bool errors_only);

// Each writes one line, whatever characters the message holds.
void LogInfo(std::string_view message);
void LogWarning(std::string_view message);
void LogError(std::string_view message);

}  // namespace boresight::server
