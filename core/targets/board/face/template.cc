#include "core/targets/board/face/template.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/statistics.h"

namespace boresight::board {

std::vector<Tone> PrintTones(const PlaneSamples& plane, double radius_m, double black_quantile,
                             double white_quantile) {
  constexpr double kBrightestBlack =
      0.55;  // Of white. Gain and incidence alone give less contrast.
  std::vector<double> intensities;
  for (const PlaneSample& sample : plane.samples) {
    if (sample.fate != PlaneSample::Fate::kPassed && sample.place_m.norm() < radius_m)
      intensities.push_back(sample.intensity);
  }
  const double black = Quantile(intensities, black_quantile);
  const double white = Quantile(intensities, white_quantile);
  std::vector<Tone> tones;
  if (!(black >= 0 && black < kBrightestBlack * white)) return tones;
  for (const PlaneSample& sample : plane.samples) {
    if (sample.fate == PlaneSample::Fate::kPassed) continue;
    tones.push_back({sample.place_m,
                     std::clamp((white - sample.intensity) / (white - black), -0.2, 1.0),
                     sample.line});
  }
  return tones;
}

std::vector<Tone> HoleTones(const PlaneSamples& plane) {
  std::vector<Tone> tones;
  for (const PlaneSample& sample : plane.samples)
    tones.push_back(
        {sample.place_m, sample.fate == PlaneSample::Fate::kHit ? 0.0 : 1.0, sample.line});
  return tones;
}

Eigen::Affine2d Placing::BoardFromPlane() const {
  Eigen::Affine2d back = Eigen::Affine2d::Identity();
  back.linear() = Axes().inverse();
  back.translation() = -back.linear() * shift_m;
  return back;
}

Placing Placing::TurnedAbout(const Vector2& on_board_m, double by_rad) const {
  Placing turned = *this;
  turned.angle_rad += by_rad;
  turned.shift_m = OnPlane(on_board_m) - turned.Axes() * on_board_m;
  return turned;
}

Template Template::OfPrint(const Shape& shape) {
  Template model(shape, false);
  model.bounds_m_ = shape.PrintBounds();
  model.centre_m_ = model.bounds_m_.center();
  if (shape.pattern) {
    model.feature_m_ = model.pitch_m_ = shape.pattern->square_m;
  } else if (const CodeLayout& codes = *shape.codes; codes.pitch_m > 0) {
    model.pitch_m_ = codes.pitch_m;
    model.feature_m_ = std::max(codes.square_m, codes.pitch_m / 2);
  } else {
    model.feature_m_ = codes.side_m / 2;
    const Vector2 quiet_m = Vector2::Constant(1.5 * codes.side_m / codes.style.Cells());
    model.bounds_m_ = {model.bounds_m_.min() - quiet_m, model.bounds_m_.max() + quiet_m};
  }
  return model;
}

Template Template::OfHoles(const Shape& shape) {
  Template model(shape, true);
  model.feature_m_ = 0.7 * shape.holes.diameter_m;
  for (const Vector2& centre_m : shape.holes.at_m) {
    model.bounds_m_.extend(SquareAbout(centre_m, 2 * shape.holes.diameter_m));
    model.centre_m_ += centre_m / static_cast<double>(shape.holes.at_m.size());
  }
  return model;
}

double Template::Darkness(const Vector2& place_m, double blur_m, double swell_m) const {
  if (is_holes_)
    return std::clamp(0.5 + (swell_m - shape_->BesideHoles(place_m)) / (2 * blur_m), 0.0, 1.0);
  const double darkness = shape_->print->Darkness(place_m, blur_m);
  // To first order, this moves the middle of every blurred edge by the swell.
  return darkness + 2 * darkness * (1 - darkness) * swell_m / blur_m;
}

double Template::LimitSwell(double swell_m, double blur_m) const {
  const double most_m = is_holes_ ? shape_->holes.diameter_m / 5 : blur_m / 2;
  return std::clamp(swell_m, -most_m, most_m);
}

bool Template::Covers(const Vector2& place_m, double margin_m) const {
  return (place_m - bounds_m_.min()).minCoeff() > margin_m &&
         (bounds_m_.max() - place_m).minCoeff() > margin_m &&
         (!shape_->outlined || shape_->face.Outside(place_m).first < -margin_m) &&
         (is_holes_ || shape_->holes.at_m.empty() || shape_->BesideHoles(place_m) > margin_m);
}

Likeness Compare(const Template& model, const std::vector<Tone>& tones, const Placing& placing,
                 double blur_m) {
  const Eigen::Affine2d board_from_plane = placing.BoardFromPlane();
  const double swell_m = model.LimitSwell(placing.swell_m, blur_m);
  Matrix3 moments = Matrix3::Zero();
  Matrix3 places = Matrix3::Zero();
  for (const Tone& tone : tones) {
    const Vector2 place_m = board_from_plane * tone.place_m;
    if (!model.Covers(place_m)) continue;
    const Vector3 row(2 * model.Darkness(place_m, blur_m, swell_m) - 1, 2 * tone.darkness - 1, 1);
    const Vector3 place = place_m.homogeneous();
    places.noalias() += place * place.transpose();
    moments.noalias() += row * row.transpose();
  }
  const double count = moments(2, 2);
  if (count == 0) return {};
  const Matrix2 scatter = moments.topLeftCorner<2, 2>() -
                          moments.topRightCorner<2, 1>() * moments.bottomLeftCorner<1, 2>() / count;
  const double product = model.may_be_negative() ? std::abs(scatter(0, 1)) : scatter(0, 1);
  return {product / std::sqrt(scatter(0, 0) * scatter(1, 1) + 1e-6),
          2 * product - 0.8 * scatter(0, 0), static_cast<int>(count),
          12 * std::sqrt(std::abs((places / count).determinant())) / model.bounds_m().volume()};
}

}  // namespace boresight::board
