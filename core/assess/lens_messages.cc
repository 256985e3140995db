#include "core/assess/lens_messages.h"

#include <fmt/format.h>

#include <cmath>

#include "core/assess/value_phrases.h"

namespace boresight {
namespace {

constexpr const char* kReplaced =
    " The result has the lens that fits in place of the stated one, and its poses go with that. "
    "`boresight activate` adopts a version that has it.";

// Whether the principal point is much nearer to where the stated one would be in an image that was
// turned half round, than to the stated one itself.
bool SeemsTurnedHalfRound(const Intrinsics& stated, const Intrinsics& fitted) {
  const Vector2 centre(stated.cx, stated.cy);
  const Vector2 found(fitted.cx, fitted.cy);
  return 3 * (found - (Vector2(stated.width - 1, stated.height - 1) - centre)).norm() <
         (found - centre).norm();
}

}  // namespace

std::string InWords(const figures::FocalError& f, const std::string& camera,
                    const Diagnosis& diagnosis) {
  const std::string what = fmt::format("the stated focal lengths of '{}'", camera);
  const char* replaced = f.replaced ? kReplaced : "";
  if (!IsCredible(f.error, f.sigma)) return Incredible(what) + replaced;
  if (std::abs(f.error) < 2 * f.sigma) return Unconfirmed(what) + replaced;
  return fmt::format(
      "The images of '{}' {} focal lengths {:.3f} times the stated fx and fy (± {:.3f}), so an "
      "fx of {:.1f}. Calibrate its intrinsics again, and check whether the images are raw or "
      "rectified.{}",
      camera, FitOrLean(diagnosis), 1 + f.error, 2 * f.sigma, (1 + f.error) * f.stated_fx,
      replaced);
}

std::string InWords(const figures::DistortionError& f, const std::string& camera,
                    const Diagnosis& /*diagnosis*/) {
  return fmt::format(
      "The images of '{}' are distorted otherwise than its intrinsics state, as if k1 were "
      "{:.3f} {} (± {:.3f}). Check whether they are raw or rectified, and calibrate its "
      "intrinsics again.",
      camera, std::abs(f.k1), f.k1 > 0 ? "higher" : "lower", 2 * f.sigma);
}

std::string InWords(const figures::LensError& f, const std::string& camera,
                    const Diagnosis& /*diagnosis*/) {
  const std::string fault = fmt::format(
      "The images of '{}' do not fit its stated intrinsics, and believing those moves a sensor "
      "by {:.0f} mm and {:.2f} degrees.",
      camera, 1000 * f.shift_m, Degrees(f.shift_rad));
  const std::string remedy =
      f.fitted && SeemsTurnedHalfRound(f.stated, *f.fitted)
          ? "The images seem to have been turned half round since the intrinsics were made."
          : "Check that the intrinsics are this camera's, and whether the images are raw or "
            "rectified, cropped or turned.";
  if (!f.fitted) return fmt::format("{} {} Calibrate its intrinsics again.", fault, remedy);
  const Intrinsics& k = *f.fitted;
  return fmt::format(
      "{} They fit an fx of {:.1f}, fy {:.1f}, cx {:.1f}, cy {:.1f} and distortion [{:.4g}]. "
      "{}{}",
      fault, k.fx, k.fy, k.cx, k.cy, fmt::join(k.distortion, ", "), remedy,
      f.replaced ? kReplaced
                 : " To adopt that lens, calibrate with `refine: true` under its intrinsics.");
}

std::string InWords(const figures::MatrixError& f, const std::string& camera,
                    const Diagnosis& /*diagnosis*/) {
  return fmt::format(
      "The images of '{}' fit a cx of {:.0f} (± {:.0f}), a cy of {:.0f} (± {:.0f}) and an fy "
      "that is {:.3f} (± {:.3f}) times fx, where its intrinsics state {:.0f}, {:.0f} and {:.3f}. "
      "Believing those moves a sensor by {:.0f} mm and {:.2f} degrees. Check that they are this "
      "camera's, and whether the images are cropped, resized or turned. These targets cannot "
      "give a whole lens, so calibrate it with a checkerboard.",
      camera, f.fitted.y(), 2 * f.sigmas.y(), f.fitted.z(), 2 * f.sigmas.z(), f.fitted.x(),
      2 * f.sigmas.x(), f.stated.cx, f.stated.cy, f.stated.fy / f.stated.fx, 1000 * f.shift_m,
      Degrees(f.shift_rad));
}

std::string InWords(const figures::CentreError& f, const std::string& camera,
                    const Diagnosis& /*diagnosis*/) {
  const Vector2 fitted_px = f.stated_px + f.error_px;
  return fmt::format(
      "The images of '{}' lean towards a cx of {:.0f} (± {:.0f}) and a cy of {:.0f} (± {:.0f}), "
      "where its intrinsics state {:.0f} and {:.0f}. Believing those moves a sensor by {:.0f} mm "
      "and {:.2f} degrees. Check that they are this camera's, and whether the images are cropped "
      "or turned. To settle it, add shots with a still target near the image's corners.",
      camera, fitted_px.x(), 2 * f.sigmas_px.x(), fitted_px.y(), 2 * f.sigmas_px.y(),
      f.stated_px.x(), f.stated_px.y(), 1000 * f.shift_m, Degrees(f.shift_rad));
}

std::string InWords(const figures::LensRegion& f, const std::string& camera,
                    const Diagnosis& diagnosis) {
  std::string text =
      f.valid_share > 0
          ? fmt::format(
                "The lens of '{}' is valid in {:.0f}% of its image, where corners support it and "
                "it is known to {:.1f} px. The result and its exports give that region.",
                camera, std::floor(100 * f.valid_share), f.limit_px)
          : fmt::format("The lens of '{}' is not known to {:.1f} px in any part of its image.",
                        camera, f.limit_px);
  if (f.valid_share > 0 && !f.unknown.empty())
    text += fmt::format(" It is unknown towards the {}.", fmt::join(f.unknown, ", "));
  if (!f.folded.empty())
    text += fmt::format(" It folds over, or ends, and so gives no rays at the {}.",
                        fmt::join(f.folded, ", "));
  return text + (diagnosis.Blocks()
                     ? " That is too little. Add shots in which the target fills more of the "
                       "image, is tilted by 30 degrees or more, and reaches into each corner."
                     : " Add shots with the target there, if that part is to be used.");
}

std::string InWords(const figures::ModelChosen& f, const std::string& camera,
                    const Diagnosis& /*diagnosis*/) {
  if (f.scores.empty()) {
    return fmt::format(
        "'{}' is taken for a pinhole. Models can be compared only on tilted, printed boards or a "
        "control field.",
        camera);
  }
  std::vector<std::string> scores;
  for (const auto& [model, held_out_px] : f.scores)
    scores.push_back(fmt::format("{} {:.3f}", model, held_out_px));
  return fmt::format(
      "The model of '{}' is {}. The errors on held-out corners, in pixels, are: {}. Of models "
      "that are about as good, the most widely supported is chosen.",
      camera, f.scores.front().model, fmt::join(scores, ", "));
}

std::string InWords(const figures::WrongModel& f, const std::string& camera,
                    const Diagnosis& /*diagnosis*/) {
  return fmt::format(
      "The {} model does not fit the lens of '{}': it misses held-out corners by {:.2f} px, and "
      "{} by {:.2f} px. Give its intrinsics `model: {}`, or `model: auto`.",
      f.named.model, camera, f.named.held_out_px, f.best.model, f.best.held_out_px, f.best.model);
}

}  // namespace boresight
