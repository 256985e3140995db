#pragma once

#include <string>

#include "boresight/v1/calibration.pb.h"

// What the command and the report both say of lenses.
namespace boresight::base {

// Such as `valid in 82% of the image, to 2.3 px at 95% confidence`.
std::string LensValidityWords(const v1::LensReport& report);

// Such as `0.31 px RMS and 0.90 px at most, after a turn of 0.42 deg, over 80% of the image`.
std::string LensDifferenceWords(const v1::LensDifference& difference);

}  // namespace boresight::base
