#pragma once

// The words of the findings about a camera's lens.

#include <string>

#include "core/assess/diagnosis.h"

namespace boresight {

std::string InWords(const figures::FocalError& f, const std::string& camera,
                    const Diagnosis& diagnosis);
std::string InWords(const figures::DistortionError& f, const std::string& camera,
                    const Diagnosis& diagnosis);
std::string InWords(const figures::LensError& f, const std::string& camera,
                    const Diagnosis& diagnosis);
std::string InWords(const figures::MatrixError& f, const std::string& camera,
                    const Diagnosis& diagnosis);
std::string InWords(const figures::CentreError& f, const std::string& camera,
                    const Diagnosis& diagnosis);
std::string InWords(const figures::LensRegion& f, const std::string& camera,
                    const Diagnosis& diagnosis);
std::string InWords(const figures::ModelChosen& f, const std::string& camera,
                    const Diagnosis& diagnosis);
std::string InWords(const figures::WrongModel& f, const std::string& camera,
                    const Diagnosis& diagnosis);

namespace figures {

template <typename Figures>
concept OfLens =
    requires(const Figures& f, const Diagnosis& diagnosis) { InWords(f, "", diagnosis); };

}  // namespace figures
}  // namespace boresight
