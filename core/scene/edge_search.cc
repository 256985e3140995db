#include "core/scene/edge_search.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <opencv2/imgproc.hpp>

#include "core/geometry/fast_angles.h"
#include "core/geometry/thinning.h"
#include "core/geometry/wide_loops.h"
#include "core/parallel.h"
#include "core/scene/contrast_scores.h"
#include "core/scene/structures.h"

// The images are unrolled into panoramas about the LiDAR's axis. A turn about that axis is then a
// shift along a row, so one pass over the edges scores every such turn at once.

namespace boresight {
namespace {

constexpr double kPanoramaRad = Radians(0.25);  // A pixel of it, and the step of the turns.
constexpr float kPixelRad = kPanoramaRad;
constexpr double kTiltStepRad = Radians(0.5);
constexpr double kShiftStepShare = 0.6;  // Of the prior's slack.
constexpr int kTurnsAtOnce = 16;
// With this limit and kMostScore, the sums fit in 16 bits.
constexpr size_t kMostProbes = 1300;

// Directions about the camera, in a frame whose z is the LiDAR's axis and whose x is in view.
struct Panorama {
  Eigen::Vector2f PixelOf(const Eigen::Vector3f& p) const {
    const Eigen::Vector2f angles(FastAtan2(p.y(), p.x()), FastAtan2(p.z(), p.head<2>().norm()));
    return (angles - first_rad) / kPanoramaRad;
  }

  Matrix3 camera_from_frame;
  Eigen::Vector2f first_rad = Eigen::Vector2f::Zero();
  cv::Size size = {};
};

struct Probe {
  Eigen::Vector3f point_m;
  int shot = 0;
  Channel channel = kSideways;
};

// Where each pixel of a panorama is in an image that has been shrunk by a factor. Lenses are
// smooth, so one pixel in sixteen is projected.
cv::Mat MapIntoImage(const Panorama& panorama, const Camera& camera, double factor) {
  constexpr int kEvery = 4;
  constexpr float kNowhere = -1e6;
  cv::Mat_<cv::Vec2f> coarse(panorama.size / kEvery);
  for (int row = 0; row < coarse.rows; ++row) {
    for (int column = 0; column < coarse.cols; ++column) {
      const Vector2 at = panorama.first_rad.cast<double>().array() +
                         kPanoramaRad * (kEvery * Eigen::Array2d(column, row) + (kEvery - 1) / 2.0);
      const Vector3 ray(std::cos(at.x()), std::sin(at.x()), std::tan(at.y()));
      const auto pixel = camera.Project(panorama.camera_from_frame * ray);
      const Eigen::Vector2f own =
          ((pixel.value_or(Vector2::Zero()).array() + 0.5) / factor - 0.5).cast<float>();
      coarse(row, column) = pixel ? cv::Vec2f(own.x(), own.y()) : cv::Vec2f(kNowhere, kNowhere);
    }
  }
  cv::Mat map;
  cv::resize(coarse, map, panorama.size);
  return map;
}

// A few edges of each structure, in the panorama's frame.
std::vector<Probe> ChooseProbes(const std::vector<EdgeShot>& shots, const Pose& frame_from_lidar) {
  std::vector<Probe> probes;
  for (int shot = 0; shot < std::ssize(shots); ++shot) {
    std::vector<Vector3> points_m;
    for (const EdgePoint& edge : shots[shot].edges) points_m.push_back(edge.point_m);
    const std::vector<double> weights = WeighByStructure(points_m, 0.3);
    double due = 0;
    for (size_t i = 0; i < weights.size(); ++i) {
      due += weights[i];
      if (due < 1) continue;
      due -= 1;
      const EdgePoint& edge = shots[shot].edges[i];
      const Vector3 point_m = frame_from_lidar * edge.point_m;
      const Vector3 across = frame_from_lidar.linear() * edge.across;
      Channel channel = kSideways;
      if (edge.IsOfColumn()) {
        channel = kUpwards;
      } else if (edge.kind == EdgeKind::kReflectivity) {
        channel = point_m.cross(across).z() > 0 ? kBrightening : kDarkening;
      }
      probes.push_back({point_m.cast<float>(), shot, channel});
    }
  }
  return Thinned(probes, kMostProbes);
}

struct GridPose {
  int score = 0;
  Vector3 turn_rad;  // The tilts about x and y, and then the turn about z.
  Vector3 shift_m;
};

Matrix3 TiltOf(const Vector3& turn_rad) {
  return RotationFromVector({turn_rad.x(), turn_rad.y(), 0});
}

class GridSearch {
 public:
  GridSearch(const std::vector<EdgeShot>& shots, const Camera& camera, const PosePrior& prior)
      : prior_(prior) {
    const Vector3 axis = prior.a_from_b.linear() * shots.front().spin_axis;
    Matrix3& frame = panorama_.camera_from_frame = RotationWithZ(axis);
    frame *= RotationFromVector(std::atan2(frame(2, 1), frame(2, 0)) * Vector3::UnitZ());
    probes_ = ChooseProbes(shots, MakePose(frame.transpose(), Vector3::Zero()) * prior.a_from_b);
    turns_ = kTurnsAtOnce *
             static_cast<int>(std::ceil(2 * prior.slack_rad / kPanoramaRad / kTurnsAtOnce));
    if (probes_.empty()) return;
    Eigen::AlignedBox2f bounds;
    for (const Probe& probe : probes_) bounds.extend(panorama_.PixelOf(probe.point_m));
    const Eigen::Vector2f margin(static_cast<float>(turns_), 0.6F * static_cast<float>(turns_));
    panorama_.first_rad = (bounds.min() - margin) * kPanoramaRad;
    const Eigen::Vector2i fours = ((bounds.sizes() + 2 * margin) / 4).cast<int>();
    panorama_.size = cv::Size(fours.x() + 1, fours.y() + 1) * 4;

    const EdgeImage& first = *shots.front().image;
    const double per_pixel = camera.PixelPerRay(Vector3::UnitZ()).row(0).norm() * kPanoramaRad;
    const int factor = std::clamp(static_cast<int>(per_pixel / first.shrinkage()), 1,
                                  std::min(first.width(), first.height()));
    const cv::Mat map = MapIntoImage(panorama_, camera, factor * first.shrinkage());
    const int rows = panorama_.size.height;
    const int rows_of_shot = kChannels * rows;
    scores_.create(1 + rows_of_shot * static_cast<int>(shots.size()), panorama_.size.width);
    scores_.row(0) = 0;
    InParallel(static_cast<int>(shots.size()), [&](int i) {
      ScoreContrast(*shots[i].image, factor, map,
                    scores_.rowRange(1 + i * rows_of_shot, 1 + (i + 1) * rows_of_shot));
    });
    points_m_.resize(std::ssize(probes_), 3);
    for (const Probe& probe : probes_) {
      points_m_.row(std::ssize(first_rows_)) = probe.point_m;
      first_rows_.push_back(1 + probe.shot * rows_of_shot + probe.channel * rows);
    }
  }

  // The best pose for each tilt.
  std::vector<GridPose> Run() const {
    if (probes_.empty()) return {};
    const int reach = static_cast<int>(std::ceil(prior_.slack_rad / kTiltStepRad));
    const int side = 2 * reach + 1;
    std::vector<GridPose> found(static_cast<size_t>(side) * side);
    InParallel(side, [&](int row) {
      for (int column = 0; column < side; ++column) {
        found[row * side + column] =
            BestAbout({0, kTiltStepRad * Vector3(row - reach, column - reach, 0), Vector3::Zero()},
                      kShiftStepShare * prior_.slack_m, turns_);
      }
    });
    return found;
  }

  // A tilt and a shift nearly cancel, so the peak may lie several steps along their valley.
  GridPose Climb(GridPose pose) const {
    constexpr int kMostMoves = 4;
    for (const double scale : {0.5, 0.25}) {
      for (int move = 0; move < kMostMoves; ++move) {
        const GridPose from = pose;
        for (int i = 0; i < 9; ++i) {
          GridPose centre = from;
          centre.turn_rad +=
              scale * kTiltStepRad * Eigen::Vector3i(i % 3 - 1, i / 3 - 1, 0).cast<double>();
          const GridPose tried =
              BestAbout(centre, scale * kShiftStepShare * prior_.slack_m, kTurnsAtOnce);
          if (tried.score > pose.score) pose = tried;
        }
        if (pose.score == from.score) break;
      }
    }
    return pose;
  }

  Pose CameraFromLidar(const GridPose& pose) const {
    const Pose frame = MakePose(panorama_.camera_from_frame, Vector3::Zero());
    const Matrix3 turn = RotationFromVector(pose.turn_rad.z() * Vector3::UnitZ());
    return frame * MakePose(turn * TiltOf(pose.turn_rad), turn * pose.shift_m) * frame.inverse() *
           prior_.a_from_b;
  }

 private:
  // Where each probe is in the panorama, and how a shift moves it.
  enum Linearised { kColumn, kColumnPerX, kColumnPerY, kRow, kRowPerX, kRowPerY, kRowPerZ, kTerms };
  using Places = Eigen::Array<float, Eigen::Dynamic, kTerms>;

  Places PlacesAt(const GridPose& pose) const {
    const Eigen::Matrix3f tilt = TiltOf(pose.turn_rad).cast<float>();
    const Eigen::Vector3f shift_m = pose.shift_m.cast<float>();
    const float first_column = panorama_.first_rad.x() / kPixelRad - 0.5F;
    const float first_row = panorama_.first_rad.y() / kPixelRad - 0.5F;
    const Eigen::Index n = points_m_.rows();
    Places places(n, kTerms);
    const float* from = points_m_.data();
    float* to = places.data();
#pragma omp simd
    for (Eigen::Index i = 0; i < n; ++i) {
      const auto along = [&](int k) {
        return tilt(k, 0) * from[i] + tilt(k, 1) * from[n + i] + tilt(k, 2) * from[2 * n + i] +
               shift_m[k];
      };
      const float x = along(0);
      const float y = along(1);
      const float z = along(2);
      const float level = x * x + y * y;
      const float sideways = 1 / (level * kPixelRad);
      const float upwards = sideways * std::sqrt(level) / (level + z * z);
      to[kColumn * n + i] = FastAtan2(y, x) * (1 / kPixelRad) - first_column;
      to[kColumnPerX * n + i] = -y * sideways;
      to[kColumnPerY * n + i] = x * sideways;
      to[kRow * n + i] = FastAtan2(z, std::sqrt(level)) * (1 / kPixelRad) - first_row;
      to[kRowPerX * n + i] = -z * x * upwards;
      to[kRowPerY * n + i] = -z * y * upwards;
      to[kRowPerZ * n + i] = level * upwards;
    }
    return places;
  }

  // Where in `scores_` each probe's run of turns starts. One that leaves the panorama gets zeros.
  void FindRuns(const Places& places, const Eigen::Vector3f& shift_m, int half, int turns,
                int* runs) const {
    const Eigen::Index n = places.rows();
    const float* at = places.data();
    const int* first_rows = first_rows_.data();
    const int rows = panorama_.size.height;
    const int columns = panorama_.size.width;
    const float x = shift_m.x();
    const float y = shift_m.y();
    const float z = shift_m.z();
#pragma omp simd
    for (Eigen::Index i = 0; i < n; ++i) {
      const int column = static_cast<int>(at[kColumn * n + i] + x * at[kColumnPerX * n + i] +
                                          y * at[kColumnPerY * n + i]) -
                         half;
      const int row = static_cast<int>(at[kRow * n + i] + x * at[kRowPerX * n + i] +
                                       y * at[kRowPerY * n + i] + z * at[kRowPerZ * n + i]);
      const int run = (first_rows[i] + row) * columns + column;
      runs[i] = (column | (columns - turns - column) | row | (rows - 1 - row)) < 0 ? 0 : run;
    }
  }

  // Of so many turns, and a step either way along each axis, at the same tilt.
  BORESIGHT_WIDE_LOOPS GridPose BestAbout(const GridPose& about, double step_m, int turns) const {
    using Sums = int16_t __attribute__((vector_size(2 * kTurnsAtOnce)));
    constexpr int kShifts = 27;
    const int half = turns / 2 - static_cast<int>(std::lround(about.turn_rad.z() / kPanoramaRad));
    const Places places = PlacesAt(about);
    std::vector<int> runs(probes_.size());
    GridPose best = {0, about.turn_rad, about.shift_m};
    for (int i = 0; i < kShifts; ++i) {
      const Vector3 shift_m =
          step_m * Eigen::Vector3i(i % 3 - 1, i / 3 % 3 - 1, i / 9 - 1).cast<double>();
      FindRuns(places, shift_m.cast<float>(), half, turns, runs.data());
      for (int first = 0; first < turns; first += kTurnsAtOnce) {
        const int16_t* scores = scores_[0] + first;
        Sums sums = {};
#pragma GCC unroll 4
        for (const int run : runs) {
          Sums own;
          std::memcpy(&own, scores + run, sizeof own);
          sums += own;
        }
        const auto by_turn = std::bit_cast<std::array<int16_t, kTurnsAtOnce>>(sums);
        for (int k = 0; k < kTurnsAtOnce; ++k) {
          if (by_turn[k] <= best.score) continue;
          best.score = by_turn[k];
          best.turn_rad.z() = (first + k - half) * kPanoramaRad;
          best.shift_m = about.shift_m + shift_m;
        }
      }
    }
    return best;
  }

  PosePrior prior_;
  Panorama panorama_;
  std::vector<Probe> probes_;
  int turns_ = 0;
  cv::Mat_<int16_t> scores_;  // A row of zeros, and then each channel's panorama of each shot.
  // The probes again, as vectorised loops need them.
  Eigen::ArrayX3f points_m_;
  std::vector<int> first_rows_;  // In `scores_`.
};

// The best of those that lie apart and have a share of the best score, in order.
std::vector<GridPose> Peaks(std::vector<GridPose> found, size_t most, double apart_rad,
                            double least_share) {
  std::ranges::stable_sort(found, std::greater(), &GridPose::score);
  std::vector<GridPose> peaks;
  for (const GridPose& pose : found) {
    if (peaks.size() == most || pose.score <= least_share * found.front().score) break;
    if (std::ranges::none_of(peaks, [&](const GridPose& peak) {
          return (peak.turn_rad - pose.turn_rad).norm() < apart_rad;
        }))
      peaks.push_back(pose);
  }
  return peaks;
}

}  // namespace

std::vector<Pose> SearchEdgePoses(const std::vector<EdgeShot>& shots, const Camera& camera,
                                  const PosePrior& prior) {
  constexpr size_t kMostClimbed = 8;
  constexpr size_t kMostGiven = 4;
  const GridSearch search(shots, camera, prior);
  std::vector<GridPose> peaks = Peaks(search.Run(), kMostClimbed, Radians(0.8), 0.7);
  InParallel(static_cast<int>(peaks.size()), [&](int i) { peaks[i] = search.Climb(peaks[i]); });
  std::vector<Pose> poses;
  for (const GridPose& pose : Peaks(peaks, kMostGiven, Radians(0.3), 0.75)) {
    poses.push_back(search.CameraFromLidar(pose));
  }
  return poses;
}

}  // namespace boresight
