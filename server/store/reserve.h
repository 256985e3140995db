#pragma once

#include <exception>
#include <filesystem>
#include <string>

namespace boresight::server {

// SQLite cannot even read a store without room for its log's index. So the data folder holds a file
// of reserved space, which is given up when the disk is full. That leaves enough to start, to prune
// and to back up.

// Makes the file, unless it is there or the disk is short of room.
void KeepReserve(const std::filesystem::path& data_dir);

void ReleaseReserveIfFull(const std::filesystem::path& data_dir);

// The fault's own words, and the remedy if the disk is full, which SQLite does not say.
std::string ExplainFault(const std::filesystem::path& data_dir, const std::exception& fault);

}  // namespace boresight::server
