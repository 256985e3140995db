#pragma once

#include <filesystem>
#include <vector>

#include "client/recording/recording.h"

namespace boresight::recording {

// The folder that the path stands for, if it is a folder or the metadata.yaml of a ROS 2 bag.
// Otherwise it is empty.
std::filesystem::path BagFolder(const std::filesystem::path& path);

// A recording's files in a folder: those of its metadata.yaml, or without one all that are there.
// What is missing is reported in `contents`.
std::vector<std::filesystem::path> FilesOfFolder(const std::filesystem::path& folder,
                                                 Contents& contents);

// So that run_10 comes after run_9.
void SortByNumber(std::vector<std::filesystem::path>& paths);

}  // namespace boresight::recording
