#pragma once

// Template matching on a plane. The same fit serves a print, in which dark is black, and holes, in
// which dark is where rays do not end on the board.

#include <vector>

#include "core/targets/board/face/plane_samples.h"

namespace boresight::board {

// A sample's darkness, from about 0 to about 1.
struct Tone {
  Vector2 place_m;
  double darkness = 0;
  int line = -1;
};

// Rays that return nothing count as black. There are no tones unless the intensities within
// `radius_m` of the middle have the contrast of a print. Black and white are the given quantiles of
// those.
std::vector<Tone> PrintTones(const PlaneSamples& plane, double radius_m, double black_quantile,
                             double white_quantile);
std::vector<Tone> HoleTones(const PlaneSamples& plane);

// Where a board lies on a plane.
struct Placing {
  double angle_rad = 0;
  Vector2 shift_m = Vector2::Zero();
  double scale = 1;
  double swell_m = 0;  // How far bloom, or the beam's width, moves every edge into the light.

  Matrix2 Axes() const { return scale * Eigen::Rotation2Dd(angle_rad).matrix(); }
  Vector2 OnPlane(const Vector2& on_board_m) const { return Axes() * on_board_m + shift_m; }
  Eigen::Affine2d BoardFromPlane() const;

  // The same, after the board is turned about a place on it.
  Placing TurnedAbout(const Vector2& on_board_m, double by_rad) const;
};

// How dark a board's print or its holes are at each place.
class Template {
 public:
  static Template OfPrint(const Shape& shape);
  static Template OfHoles(const Shape& shape);

  // Averaged over `blur_m` to each side.
  double Darkness(const Vector2& place_m, double blur_m, double swell_m = 0) const;
  // Whether the darkness is known as far as `margin_m` around a place.
  bool Covers(const Vector2& place_m, double margin_m = 0) const;

  // The nearest swell that Darkness can show.
  double LimitSwell(double swell_m, double blur_m) const;

  const Eigen::AlignedBox2d& bounds_m() const { return bounds_m_; }
  Vector2 centre_m() const { return centre_m_; }   // About which it may look the same when turned.
  double feature_m() const { return feature_m_; }  // The size of its bolder parts.
  double pitch_m() const { return pitch_m_; }      // At which it repeats, or zero.
  bool may_be_negative() const { return !is_holes_ && shape_->pattern; }

 private:
  Template(const Shape& shape, bool is_holes) : shape_(&shape), is_holes_(is_holes) {}

  const Shape* shape_;
  bool is_holes_;
  Eigen::AlignedBox2d bounds_m_;
  Vector2 centre_m_ = Vector2::Zero();
  double feature_m_ = 0;
  double pitch_m_ = 0;
};

// How well a template matches the tones that it covers.
struct Likeness {
  double correlation = 0;
  double score = 0;  // Each matching tone adds about one, and each other takes about one off.
  int tones = 0;
  double coverage = 0;  // About the share of the template's area over which they spread.
};

Likeness Compare(const Template& model, const std::vector<Tone>& tones, const Placing& placing,
                 double blur_m);

}  // namespace boresight::board
