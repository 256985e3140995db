#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "client/recording/tally.h"

// A reader for each format. Each reports what it can read, and marks a file that is cut off.
namespace boresight::recording {

inline constexpr std::string_view kRos1Magic = "#ROSBAG V2.0\n";
inline constexpr std::string_view kMcapMagic = "\x89MCAP0\r\n";
inline constexpr std::string_view kSqliteMagic = "SQLite format 3";

void ScanRos1Bag(const File& file, Tally& tally);
void ScanMcap(const File& file, Tally& tally);

void ScanSqliteBag(const std::filesystem::path& path, const File& file, Tally& tally);
std::string FetchRow(const std::filesystem::path& path, int64_t id);

// For a database that is cut off or damaged: the messages after the row `after_id`.
void SalvageSqliteBag(const File& file, int64_t after_id, Tally& tally);
std::string FetchCell(const File& file, uint64_t offset);

// Whether the file has all the pages that its header counts.
bool HasAllPages(const File& file);

}  // namespace boresight::recording
