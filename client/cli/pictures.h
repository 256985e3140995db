#pragma once

#include <filesystem>
#include <vector>

#include "client/client.h"

namespace boresight::cli {

// Creates the folder, so that a bad --out shows before a job is spent. Throws client::Error.
void PreparePictureFolder(const std::filesystem::path& folder);

// Saves a result's artifacts under their own names, and returns the paths. Any that were put off
// are drawn first.
std::vector<std::filesystem::path> SavePictures(const client::Client& client,
                                                const v1::Calibration& result,
                                                const std::filesystem::path& folder);
// The same for the pictures that came with an evaluation.
std::vector<std::filesystem::path> SavePictures(const v1::Evaluation& evaluation,
                                                const std::filesystem::path& folder);

}  // namespace boresight::cli
