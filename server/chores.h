#pragma once

#include <filesystem>

#include "boresight/v1/access_service.pb.h"
#include "server/store/retention.h"

// The server's subcommands, which work on a data folder whether or not a server is using it. Each
// prints its answer, or throws.
namespace boresight::server {

void PrintNewToken(const std::filesystem::path& data_dir, const v1::Token& token);
void BackUpTo(const std::filesystem::path& data_dir, const std::filesystem::path& backup_dir);
void RestoreFrom(const std::filesystem::path& data_dir, const std::filesystem::path& backup_dir);
void Prune(const std::filesystem::path& data_dir, const Retention& retention);

}  // namespace boresight::server
