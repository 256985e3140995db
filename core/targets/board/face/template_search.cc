#include "core/targets/board/face/template_search.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/statistics.h"
#include "core/geometry/thinning.h"

namespace boresight::board {
namespace {

// A blurred template on a grid, from -1 for light to 1 for dark. It is zero where it is not known.
class TemplateRaster {
 public:
  TemplateRaster(const Template& model, double step_m)
      : cell_m_(step_m / 2),
        corner_m_(model.bounds_m().min().array() - cell_m_),
        values_(static_cast<int>(model.bounds_m().sizes().x() / cell_m_) + 3,
                static_cast<int>(model.bounds_m().sizes().y() / cell_m_) + 3),
        may_be_negative_(model.may_be_negative()) {
    for (int y = 0; y < values_.cols(); ++y) {
      for (int x = 0; x < values_.rows(); ++x) {
        const Vector2 place_m = corner_m_ + cell_m_ * Vector2(x + 0.5, y + 0.5);
        values_(x, y) = model.Covers(place_m) ? 2 * model.Darkness(place_m, 0.7 * step_m) - 1 : 0;
      }
    }
  }

  // For each tone: its place in cells if the board is turned but not shifted, and its sign.
  std::vector<Eigen::Array3f> Turned(const std::vector<Tone>& tones, double angle_rad) const {
    const Matrix2 back = Eigen::Rotation2Dd(-angle_rad).matrix();
    std::vector<Eigen::Array3f> turned;
    for (const Tone& tone : tones) {
      const Vector2 cell = (back * tone.place_m - corner_m_) / cell_m_;
      turned.emplace_back(
          Eigen::Array3d(cell.x(), cell.y(), tone.darkness > 0.5 ? 1 : -1).cast<float>());
    }
    return turned;
  }

  // The shift is along the board's own axes.
  [[gnu::flatten]] double Score(const std::vector<Eigen::Array3f>& turned,
                                const Vector2& shift_m) const {
    const Eigen::Vector2f shift = (shift_m / cell_m_).cast<float>();
    const int right = static_cast<int>(values_.rows()) - 1;
    const int top = static_cast<int>(values_.cols()) - 1;
    float sum = 0;
    for (const Eigen::Array3f& tone : turned) {
      sum += tone[2] * values_(std::clamp(static_cast<int>(tone[0] - shift[0]), 0, right),
                               std::clamp(static_cast<int>(tone[1] - shift[1]), 0, top));
    }
    return may_be_negative_ ? std::abs(sum) : sum;
  }

 private:
  double cell_m_;
  Vector2 corner_m_;
  Eigen::ArrayXXf values_;
  bool may_be_negative_;
};

// As many clearly dark tones as clearly light ones, so that a plain surface scores nothing.
std::vector<Tone> Balanced(const std::vector<Tone>& tones, size_t each) {
  std::vector<Tone> dark;
  std::vector<Tone> light;
  for (const Tone& tone : tones) {
    if (std::abs(tone.darkness - 0.5) > 0.2) (tone.darkness > 0.5 ? dark : light).push_back(tone);
  }
  each = std::min({each, dark.size(), light.size()});
  std::vector<Tone> balanced = Thinned(dark, each);
  std::ranges::copy(Thinned(light, each), std::back_inserter(balanced));
  return balanced;
}

struct TrialPlacing {
  int turn = 0;
  Vector2 shift_m;
  double score = 0;
};

}  // namespace

std::vector<Placing> SearchPlacings(const Template& model, const std::vector<Tone>& tones,
                                    double reach_m) {
  constexpr double kMostTrials = 150'000;
  constexpr size_t kShortlist = 1000;
  constexpr size_t kMostPlacings = 6;
  const double radius_m =
      model.bounds_m().min().cwiseAbs().cwiseMax(model.bounds_m().max().cwiseAbs()).norm();
  const double trials_m3 = Square(std::numbers::pi * reach_m) * 1.5 * radius_m;
  const double step_m =
      std::max({model.feature_m() / 3, std::cbrt(trials_m3 / kMostTrials), radius_m / 150});
  const int turns = 4 * static_cast<int>(std::ceil(Radians(90) * 0.75 * radius_m / step_m));
  const auto angle_rad = [&](int turn) { return Radians(360) * turn / turns; };
  const TemplateRaster raster(model, step_m);

  // A few tones make a shortlist, and many rank it.
  const std::vector<Tone> few = Balanced(tones, 48);
  if (few.size() < 12) return {};
  std::vector<TrialPlacing> trials;
  const int steps = static_cast<int>(reach_m / step_m) + 1;
  for (int turn = 0; turn < turns; ++turn) {
    const std::vector<Eigen::Array3f> turned = raster.Turned(few, angle_rad(turn));
    for (int y = -steps; y <= steps; ++y) {
      for (int x = -steps; x <= steps; ++x) {
        const Vector2 shift_m = step_m * Vector2(x, y);
        if (x * x + y * y <= steps * steps)
          trials.push_back({turn, shift_m, raster.Score(turned, shift_m)});
      }
    }
  }
  const auto end =
      trials.begin() + static_cast<std::ptrdiff_t>(std::min(trials.size(), kShortlist));
  std::ranges::nth_element(trials, end, std::greater(), &TrialPlacing::score);
  trials.erase(end, trials.end());
  const std::vector<Tone> many = Balanced(tones, 300);
  std::vector<std::vector<Eigen::Array3f>> by_turn(turns);
  for (TrialPlacing& trial : trials) {
    if (by_turn[trial.turn].empty())
      by_turn[trial.turn] = raster.Turned(many, angle_rad(trial.turn));
    trial.score = raster.Score(by_turn[trial.turn], trial.shift_m);
  }
  std::ranges::stable_sort(trials, std::greater(), &TrialPlacing::score);

  std::vector<Placing> placings;
  for (const TrialPlacing& trial : trials) {
    if (trial.score < 0.75 * trials.front().score || placings.size() == kMostPlacings) break;
    const Placing placing{angle_rad(trial.turn),
                          Eigen::Rotation2Dd(angle_rad(trial.turn)) * trial.shift_m};
    const auto is_same = [&](const Placing& other) {
      return (other.shift_m - placing.shift_m).norm() < 1.9 * step_m &&
             std::abs(std::remainder(other.angle_rad - placing.angle_rad, Radians(360))) <
                 2.5 * angle_rad(1);
    };
    if (std::ranges::none_of(placings, is_same)) placings.push_back(placing);
  }
  return placings;
}

}  // namespace boresight::board
