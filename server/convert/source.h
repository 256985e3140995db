#pragma once

#include <filesystem>

#include "boresight/v1/capture.pb.h"
#include "core/formats/source.h"

namespace boresight::server {

// The blob is read only when the source is loaded. Loading throws InputError if the blob is not a
// message of the input's type.
Source ToSource(const v1::Input& input, const std::filesystem::path& blobs_dir);

}  // namespace boresight::server
