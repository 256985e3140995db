#include "base/lens_words.h"

#include <fmt/core.h>

#include <cmath>

namespace boresight::base {

std::string LensValidityWords(const v1::LensReport& report) {
  if (report.valid_region_px().empty())
    return fmt::format("not known to {:.1f} px in any part of the image", report.limit_px());
  return fmt::format("valid in {:.0f}% of the image, to {:.1f} px at 95% confidence",
                     std::floor(100 * report.valid_share()), report.limit_px());
}

std::string LensDifferenceWords(const v1::LensDifference& difference) {
  return fmt::format(
      "{:.2f} px RMS and {:.2f} px at most, after a turn of {:.2f} deg, over {:.0f}% of the image",
      difference.rms_px(), difference.max_px(), difference.rotation_deg(),
      100 * difference.image_share());
}

}  // namespace boresight::base
