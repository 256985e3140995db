#pragma once

// The ways in which tools lay out their cameras. All throw InputError.

#include <optional>
#include <string_view>

#include "core/formats/intrinsics/entry.h"
#include "core/formats/intrinsics_file.h"

namespace boresight::intrinsics {

// These add the cameras that a mapping itself describes, if any.
void AddMatrixCameras(const Entry& map, IntrinsicsFile& file);  // ROS's and OpenCV's.
void AddKalibrCamera(const Entry& map, IntrinsicsFile& file);
void AddMatlabCamera(const Entry& map, IntrinsicsFile& file);
void AddVikitCamera(const Entry& map, IntrinsicsFile& file);  // FAST-LIVO's.

// Whether a key could be that of a camera matrix.
bool NamesCameraMatrix(std::string_view key);

// Nothing for text of another kind.
std::optional<IntrinsicsFile> ReadOst(std::string_view text);
std::optional<IntrinsicsFile> ReadKitti(std::string_view text);
std::optional<IntrinsicsFile> ReadOcamCalib(std::string_view text);

bool IsColmap(std::string_view text);
IntrinsicsFile ReadColmap(std::string_view text);

}  // namespace boresight::intrinsics
