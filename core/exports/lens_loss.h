#pragma once

#include <string>

#include "core/exports/sheet.h"

// Measures the error of exporting a lens with fewer terms than its model has.
namespace boresight::exports {

// The same lens with exactly `count` coefficients, truncated or padded with zeros.
Intrinsics WithCoefficients(Intrinsics lens, size_t count);

// Whether it is a pinhole, all of whose coefficients after the first `count` are zero.
bool IsPinholeWithin(const Intrinsics& lens, size_t count);

// The largest reprojection error over the image from using the simpler lens, as text such as `up to
// 3.2 px`.
std::string WorstError(const Intrinsics& lens, const Intrinsics& simpler);

// For a format that holds only a camera matrix: notes that the distortion is lost, if there is any.
void NoteUndistorted(const Link& camera, const std::string& matrix, Sheet& sheet);

}  // namespace boresight::exports
