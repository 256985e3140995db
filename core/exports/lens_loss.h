#pragma once

#include <string>

#include "core/exports/sheet.h"

// What it costs to write a lens with less than its model.
namespace boresight::exports {

// The same lens, but with only this many of its coefficients: cut, or filled up with zeros.
Intrinsics WithCoefficients(Intrinsics lens, size_t count);

// Whether it is a pinhole, all of whose coefficients after the first `count` are zero.
bool IsPinholeWithin(const Intrinsics& lens, size_t count);

// Such as `up to 3.2 px`: how far from its true pixel the simpler lens puts a ray of the image.
std::string WorstError(const Intrinsics& lens, const Intrinsics& simpler);

// For a format whose camera is a matrix. It says nothing of a camera that has no distortion.
void NoteUndistorted(const Link& camera, const std::string& matrix, Sheet& sheet);

}  // namespace boresight::exports
