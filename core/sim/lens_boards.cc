#include "core/sim/lens_boards.h"

#include <algorithm>
#include <cmath>

#include "core/sim/board_pair.h"
#include "core/sim/recorder.h"

namespace boresight::sim {
namespace {

// Flat strips, one for each column of squares and each border, so that the corners lie on a
// parabola.
Scene BowedBoard(const BoardTarget& target, const Pose& world_from_board, double bow_m) {
  const Block flat = BoardAt(target, world_from_board);
  if (bow_m == 0) return {flat};
  const double square_m = target.checkerboard->square_m;
  const double half_m = target.size_m->x() / 2;
  const auto at = [&](double x_m) {
    return Vector3(x_m, 0, bow_m * (1 - std::pow(x_m / half_m, 2)));
  };
  Scene strips;
  for (double x_m = -half_m; x_m < half_m - square_m / 2; x_m += square_m) {
    const Vector3 along = at(x_m + square_m) - at(x_m);
    const Pose board_from_strip =
        PoseFromXyzRpy(at(x_m) + along / 2, {0, -std::atan2(along.z(), along.x()), 0});
    Block& strip = strips.emplace_back(
        Sheet(world_from_board * board_from_strip,
              Polygon::Rectangle({1.001 * along.norm(), target.size_m->y()}), flat.rgb));
    strip.picture = [picture = flat.picture, middle_m = x_m + square_m / 2](
                        const Vector2& place_m) { return picture(place_m + Vector2(middle_m, 0)); };
  }
  return strips;
}

// As far out along one direction of the image as every camera still sees all of the print.
Pose WorldFromLensBoard(const LensBoardOptions& options, const BoardTarget& target, int shot,
                        Recorder& recorder) {
  const Camera camera(options.lens);
  const Vector2 half_px = Vector2(options.lens.width, options.lens.height) / 2;
  const double way_rad = Radians(360) * std::numbers::phi * shot;
  const Vector2 way(std::cos(way_rad), std::sin(way_rad));
  const Vector2 edge_px = half_px.cwiseProduct(way) / way.cwiseAbs().maxCoeff();
  const double lean_rad = recorder.random.Uniform(0, Radians(360));
  const Matrix3 attitude = RotationFromVector(options.tilt_rad * recorder.random.Uniform(0.6, 1) *
                                              Vector3(std::cos(lean_rad), std::sin(lean_rad), 0)) *
                           RotationFromVector({0, 0, recorder.random.Uniform(0, Radians(180))});
  const double range_m = target.size_m->y() *
                         camera.PixelsPerRadian(Vector3::UnitZ(), Vector3::UnitX()) /
                         (half_px.y() * recorder.random.Uniform(0.8, 1.1));
  const Polygon print = Polygon::Rectangle(0.85 * *target.size_m);
  Pose world_from_board;
  for (double share = options.spread * (shot % 4 == 0 ? 0.3 : 1); share > -0.02; share -= 0.02) {
    const auto ray = camera.Unproject(half_px + share * edge_px);
    if (!ray) continue;
    world_from_board =
        recorder.WorldFrom("camera") * MakePose(RotationWithZ(-*ray) * attitude, range_m * *ray);
    const auto sees_it = [&](const Sensor& sensor) {
      return std::ranges::all_of(print.vertices(), [&](const Vector2& vertex_m) {
        return recorder
            .PixelOf(sensor.name, world_from_board * Vector3(vertex_m.x(), vertex_m.y(), 0))
            .has_value();
      });
    };
    if (std::ranges::all_of(recorder.recording.job.sensors, sees_it)) break;
  }
  return world_from_board;
}

}  // namespace

Recording RecordLensBoards(const LensBoardOptions& options) {
  const BoardTarget target = Chessboard(0.1);
  Recorder recorder(options.seed);
  recorder.AddCamera("camera", options.lens, Vector3::Zero(), Vector3::Zero());
  if (options.stereo) recorder.AddCamera("right", options.lens, {0, -0.3, 0}, Vector3::Zero());
  recorder.recording.job.boards = {target};
  for (int shot = 0; shot < options.shots; ++shot)
    recorder.Shoot(
        BowedBoard(target, WorldFromLensBoard(options, target, shot, recorder), options.bow_m));
  return recorder.recording;
}

}  // namespace boresight::sim
