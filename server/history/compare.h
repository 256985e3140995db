#pragma once

#include "boresight/v1/calibration.pb.h"

namespace boresight::server {

// If `to` was made while `from` was active, it heeds which sensors that job said had changed.
v1::Comparison Compare(const v1::Calibration& from, const v1::Calibration& to);

// Gives a new result its comparison, and a note for each sensor that has moved.
void NoteMovements(const v1::Calibration& active, v1::Calibration& result);

}  // namespace boresight::server
