#pragma once

// The words of the findings about a station.

#include <string>

#include "core/assess/diagnosis.h"

namespace boresight {

std::string InWords(const figures::TargetShifted& f, const Subject& subject, const Rig& rig);
std::string InWords(const figures::MayBeACopy& f, const Subject& subject, const Rig& rig);
std::string InWords(const figures::DoubtfulStop& f, const Subject& subject, const Rig& rig);
std::string InWords(const figures::FrameLost& f, const Subject& subject, const Rig& rig);
std::string InWords(const figures::NotSurveyed& f, const Subject& subject, const Rig& rig);
std::string InWords(const figures::PlaceUncertain& f, const Subject& subject, const Rig& rig);

}  // namespace boresight
