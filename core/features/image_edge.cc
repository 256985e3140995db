#include "core/features/image_edge.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "core/features/colour_sampler.h"
#include "core/geometry/statistics.h"
#include "core/geometry/wide_loops.h"

namespace boresight {
namespace {

constexpr double kProfileStepPx = 0.5;  // Between the samples of a profile.
constexpr double kCornerMarginPx = 4;   // Left out at each end, where other edges interfere.
constexpr double kStretchPx = 6;        // The least length that one profile averages over.
constexpr int kMostStretches = 32;
constexpr double kFineReachPx = 4.5;
// In grey levels per pixel.
constexpr double kLeastGradient = 0.8;
constexpr double kClearGradient = 2;

// A local maximum of the colour gradient, in a profile across the edge.
struct Peak {
  double offset_px = 0;
  Eigen::Vector3f gradient;
};

// A short part of the edge, with the peaks of its mean profile.
struct Stretch {
  double along = 0;  // From 0 at the start to 1 at the end.
  std::vector<Peak> peaks;
};

// Coordinates for the rays near a segment. In them, an edge that is straight in space has an offset
// that is linear in `along`.
struct Strip {
  Vector3 start;
  Vector3 end;
  Vector3 per_px;  // The step off the segment's plane that moves its image by about a pixel.

  Vector3 At(double along, double offset_px) const {
    return (1 - along) * start + along * end + offset_px * per_px;
  }
};

// A line in a Strip, given by its offsets in pixels at the start and at the end.
using EdgeLine = Vector2;
Vector2 Blend(double along) { return {1 - along, along}; }

// Converts to luma and two colour differences. The differences get a lower weight, because cameras
// and JPEG keep colour at half the resolution.
Eigen::Vector3f Opponent(const Eigen::Vector3f& rgb) {
  const float luma = rgb.dot(Eigen::Vector3f(0.299F, 0.587F, 0.114F));
  return {luma, 0.4F * (rgb.x() - luma), 0.4F * (rgb.z() - luma)};
}

// Samples a profile across one stretch and finds its gradient peaks. Averaging along the edge
// before differentiating lifts faint edges out of the noise.
BORESIGHT_WIDE_LOOPS std::optional<Stretch> Measure(const Image& image, const Camera& camera,
                                                    const Strip& strip, double along, double length,
                                                    double reach_px) {
  const auto from = camera.Project(strip.At(along - length / 2, 0));
  const auto to = camera.Project(strip.At(along + length / 2, 0));
  const auto centre = camera.Project(strip.At(along, 0));
  const auto beside = camera.Project(strip.At(along, 1));
  if (!from || !to || !centre || !beside) return std::nullopt;
  const Vector2 span = *to - *from;
  const Vector2 across = kProfileStepPx * (*beside - *centre);
  const int half = static_cast<int>(std::ceil(reach_px / kProfileStepPx)) + 3;
  if (!camera.Contains(*centre, span.norm() / 2 + half * across.norm() + 1)) return std::nullopt;

  // A wide search can use fewer samples, because a narrow search refines its result.
  const int samples =
      std::clamp(static_cast<int>(span.norm()), 1, reach_px > kFineReachPx ? 5 : 12);
  const ColourSampler sample(image);
  std::vector<ColourSampler::Colour> profile(2 * half + 1);
  const ColourSampler::Place step(across);
  for (int i = 0; i < samples; ++i) {
    ColourSampler::Place place(*centre + ((i + 0.5) / samples - 0.5) * span - half * across);
    for (ColourSampler::Colour& sum : profile) {
      sum += sample(place);
      place += step;
    }
  }
  const auto per_px = static_cast<float>(1 / (4 * kProfileStepPx * samples));
  const auto gradient = [&](int k) {
    return Opponent(ColourSampler::Rgb(per_px * (profile[half + k + 2] - profile[half + k - 2])));
  };
  Stretch stretch{along, {}};
  stretch.peaks.reserve(half / 2);
  double here = gradient(2 - half).norm();
  double after = gradient(3 - half).norm();
  for (int k = 3 - half; k <= half - 3; ++k) {
    const double before = std::exchange(here, std::exchange(after, gradient(k + 1).norm()));
    if (here < kLeastGradient || here <= before || here < after) continue;
    const double vertex = 0.5 * (after - before) / (2 * here - before - after);
    stretch.peaks.push_back({(k + vertex) * kProfileStepPx, gradient(k)});
  }
  return stretch;
}

// A Hough transform, in which every peak votes for the lines that pass near it. Votes saturate with
// contrast, so that a strong edge along part of the segment does not outvote a faint one along all
// of it. Lines near the prediction are slightly favoured.
BORESIGHT_WIDE_LOOPS EdgeLine Vote(const std::vector<Stretch>& stretches, double reach_px) {
  constexpr int kFiner = 4;  // Entries in a stretch's table for each step between lines.
  const double step_px = std::max(kProfileStepPx, reach_px / 16);
  const int steps = static_cast<int>(reach_px / step_px);
  const int lines = 2 * steps + 1;
  // A column holds every fourth entry, so that the entries of parallel lines are contiguous.
  Eigen::ArrayXXf table = Eigen::ArrayXXf::Zero(lines, kFiner * std::ssize(stretches));
  const double width = kFiner * (1 + step_px) / step_px;  // In entries.
  for (int i = 0; i < std::ssize(stretches); ++i) {
    for (const Peak& peak : stretches[i].peaks) {
      const double strength = 1 / (1 + 2 * kClearGradient / peak.gradient.norm());
      const double middle = kFiner * (peak.offset_px / step_px + steps) - 0.5;
      const int last = std::min(static_cast<int>(middle + width), 2 * kFiner * steps);
      for (int entry = std::max(static_cast<int>(middle - width), 0); entry <= last; ++entry) {
        table(entry / kFiner, kFiner * i + entry % kFiner) +=
            static_cast<float>(strength * TukeyWeight(entry - middle, width));
      }
    }
  }
  EdgeLine best = EdgeLine::Zero();
  double most = 0;
  Eigen::ArrayXf votes(lines);
  for (int rise = 1 - lines; rise < lines; ++rise) {
    const int lowest = std::max(-rise, 0);
    const int count = lines - std::abs(rise);
    votes.setZero();
    for (int i = 0; i < std::ssize(stretches); ++i) {
      const int entry = static_cast<int>(kFiner * (lowest + stretches[i].along * rise));
      const float* from = &table(entry / kFiner, kFiner * i + entry % kFiner);
      float* to = votes.data();
#pragma omp simd
      for (int k = 0; k < count; ++k) to[k] += from[k];
    }
    for (int k = 0; k < count; ++k) {
      const EdgeLine line = step_px * EdgeLine(lowest + k - steps, lowest + k - steps + rise);
      const double favoured = votes[k] * (1 - 0.15 * line.squaredNorm() / Square(reach_px));
      if (favoured > most) {
        most = favoured;
        best = line;
      }
    }
  }
  return best;
}

const Peak* Nearest(const Stretch& stretch, const EdgeLine& line, double within_px) {
  const auto distance = [&](const Peak& p) {
    return std::abs(p.offset_px - line.dot(Blend(stretch.along)));
  };
  const auto nearest = std::ranges::min_element(stretch.peaks, {}, distance);
  return nearest != stretch.peaks.end() && distance(*nearest) < within_px ? &*nearest : nullptr;
}

struct LineFit {
  EdgeLine line;
  Matrix2 covariance;
  double first = 1;  // The range of `along` that the inliers cover.
  double last = 0;
};

// Refines a line by iteratively reweighted least squares on the nearest peak of each stretch.
std::optional<LineFit> Regress(const std::vector<Stretch>& stretches, EdgeLine line) {
  LineFit fit;
  double limit_px = 1.5;
  std::vector<double> residuals;
  residuals.reserve(stretches.size());
  for (int iteration = 0; iteration < 6; ++iteration) {
    fit = {};
    Matrix2 normal = Matrix2::Zero();
    Vector2 rhs = Vector2::Zero();
    double chi_squared = 0;
    residuals.clear();
    for (const Stretch& stretch : stretches) {
      const Peak* peak = Nearest(stretch, line, limit_px);
      if (peak == nullptr) continue;
      const Vector2 blend = Blend(stretch.along);
      residuals.push_back(peak->offset_px - line.dot(blend));
      const double weight = TukeyWeight(residuals.back(), limit_px) /
                            (Square(0.05) + Square(0.5 / peak->gradient.norm()));
      normal += weight * blend * blend.transpose();
      rhs += weight * blend * peak->offset_px;
      chi_squared += weight * Square(residuals.back());
      fit.first = std::min(fit.first, stretch.along);
      fit.last = std::max(fit.last, stretch.along);
    }
    if (residuals.size() < 3 || normal.determinant() <= 1e-6) return std::nullopt;
    line = fit.line = normal.inverse() * rhs;
    fit.covariance =
        normal.inverse() * std::max(chi_squared / static_cast<double>(residuals.size() - 2), 0.5);
    limit_px = std::clamp(5 * RobustSigma(residuals), 0.5, 1.5);
  }
  return fit;
}

// Counts the pairs of neighbouring stretches that have a clear and similar colour step on the line.
// Texture puts a peak near any line by chance, but rarely the same step twice in a row.
int AlikeNeighbours(const std::vector<Stretch>& stretches, const EdgeLine& line) {
  int alike = 0;
  const Peak* previous = nullptr;
  for (const Stretch& stretch : stretches) {
    const Peak* peak = Nearest(stretch, line, 0.75);
    if (peak != nullptr && previous != nullptr &&
        peak->gradient.norm() + previous->gradient.norm() > 1.5 * kClearGradient &&
        peak->gradient.normalized().dot(previous->gradient.normalized()) > 0.7) {
      ++alike;
    }
    previous = peak;
  }
  return alike;
}

}  // namespace

std::optional<ImageEdge> FindImageEdge(const Image& image, const Camera& camera,
                                       const Vector3& start, const Vector3& end, double reach_px) {
  Strip strip{start.normalized(), end.normalized(), start.cross(end).normalized()};
  const Vector3 middle = strip.At(0.5, 0);
  const Vector3 normal = strip.per_px;
  const double px_per_rad = camera.PixelsPerRadian(middle.normalized(), normal);
  strip.per_px *= middle.norm() / px_per_rad;
  const double length_px = (strip.end - strip.start).norm() * px_per_rad;
  if (!(length_px > 2 * kCornerMarginPx + 2 * kStretchPx)) return std::nullopt;

  const double margin = kCornerMarginPx / length_px;
  const int count =
      std::clamp(static_cast<int>(length_px * (1 - 2 * margin) / kStretchPx), 4, kMostStretches);
  const double length = (1 - 2 * margin) / count;
  std::vector<Stretch> stretches;
  stretches.reserve(count);
  for (int i = 0; i < count; ++i) {
    auto stretch = Measure(image, camera, strip, margin + (i + 0.5) * length, length, reach_px + 1);
    if (stretch) stretches.push_back(std::move(*stretch));
  }
  const auto fit = Regress(stretches, Vote(stretches, reach_px));
  if (!fit) return std::nullopt;

  // At the two Gauss points of the measured part, the errors are nearly independent.
  ImageEdge edge{.evidence = {}, .support = AlikeNeighbours(stretches, fit->line) / (count - 1.0)};
  Matrix2 blends;
  for (int i = 0; i < 2; ++i) {
    const double along = std::lerp(fit->first, fit->last, i == 0 ? 0.21 : 0.79);
    blends.row(i) = Blend(along);
    edge.evidence.rays[i] = strip.At(along, fit->line.dot(Blend(along))).normalized();
    if (const auto pixel = camera.Project(edge.evidence.rays[i])) {
      edge.evidence.rays_per_focal[i] = camera.RayPerFocal(*pixel);
    }
  }
  edge.evidence.covariance = blends * fit->covariance * blends.transpose();
  edge.evidence.units_per_rad = px_per_rad;
  std::vector<double> gradients;
  for (const Stretch& stretch : stretches) {
    if (const Peak* peak = Nearest(stretch, fit->line, 0.75))
      gradients.push_back(peak->gradient.norm());
  }
  edge.contrast = Median(gradients);
  return edge;
}

std::vector<ImageEdge> FindParallelImageEdges(const Image& image, const Camera& camera,
                                              const Vector3& start, const Vector3& end,
                                              double reach_px) {
  constexpr double kBandPx = 2;
  constexpr double kLeastSupport = 0.45;
  constexpr double kEchoPx = 4;
  constexpr double kEchoContrast = 0.25;
  const Vector3 normal = start.cross(end).normalized();
  const double px_per_rad = camera.PixelsPerRadian((start + end).normalized(), normal);
  const auto apart_px = [&](const ImageEdge& a, const ImageEdge& b) {
    const Vector3 across = b.evidence.rays[0].cross(b.evidence.rays[1]).normalized();
    return px_per_rad * std::max(std::abs(across.dot(a.evidence.rays[0])),
                                 std::abs(across.dot(a.evidence.rays[1])));
  };
  std::vector<ImageEdge> found;
  const int bands = static_cast<int>(reach_px / kBandPx);
  for (int band = -bands; band <= bands; ++band) {
    const Vector3 shift = band * kBandPx / px_per_rad * normal;
    const auto edge =
        FindImageEdge(image, camera, start.normalized() + shift, end.normalized() + shift, kBandPx);
    if (edge && edge->support >= kLeastSupport) found.push_back(*edge);
  }
  std::ranges::stable_sort(found, std::greater(),
                           [](const ImageEdge& e) { return e.contrast * e.support; });
  std::vector<ImageEdge> distinct;
  for (const ImageEdge& edge : found) {
    const auto hides_it = [&](const ImageEdge& stronger) {
      return apart_px(edge, stronger) <
             (edge.contrast < kEchoContrast * stronger.contrast ? kEchoPx : 1.5);
    };
    if (std::ranges::none_of(distinct, hides_it)) distinct.push_back(edge);
  }
  return distinct;
}

bool RunsOnPastBothEnds(const Image& image, const Camera& camera, const Vector3& start,
                        const Vector3& end) {
  const auto runs_on = [&](const Vector3& from, const Vector3& past) {
    const auto beyond = FindImageEdge(image, camera, past, past + 0.5 * (past - from), 1);
    return beyond && beyond->support > 0.6;
  };
  return runs_on(start, end) && runs_on(end, start);
}

}  // namespace boresight
