#include <fmt/format.h>

#include <algorithm>

#include "tests/campaign/mistakes.h"

namespace boresight::campaign {
namespace {

// As often too small as too large.
double AnyFactor(double least, double most, Dice& dice) {
  const double factor = 1 + dice.LogUniform(least, most);
  return std::pow(factor, dice.Sign());
}

std::string Percent(double factor) { return fmt::format("{:+.2f}%", 100 * (factor - 1)); }

void ScaleOutline(double factor, BoardTarget& board) {
  if (board.size_m) *board.size_m *= factor;
  for (Vector2& vertex_m : board.vertices_m) vertex_m *= factor;
  if (!board.holes) return;
  board.holes->diameter_m *= factor;
  for (Vector2& centre_m : board.holes->at_m) centre_m *= factor;
}

// False if it has none.
bool ScalePrint(double factor, BoardTarget& board) {
  if (board.checkerboard) board.checkerboard->square_m *= factor;
  if (board.aprilgrid) board.aprilgrid->tag_m *= factor;
  if (board.charuco) {
    board.charuco->square_m *= factor;
    board.charuco->marker_m *= factor;
  }
  if (board.markers) {
    board.markers->side_m *= factor;
    for (auto& [id, centre_m] : board.markers->at_m) centre_m *= factor;
  }
  return board.checkerboard || board.aprilgrid || board.charuco || board.markers;
}

// As with a wrong tape. A layout measures its targets, and so overrules what is stated.
std::optional<Slip> ScaleTargets(double factor, Job& job) {
  if (job.layout || (job.boxes.empty() && job.boards.empty() && job.control_fields.empty()))
    return {};
  for (BoxTarget& box : job.boxes) box.size_m *= factor;
  for (ControlField& field : job.control_fields) field.metres_per_unit *= factor;
  for (BoardTarget& board : job.boards) {
    ScaleOutline(factor, board);
    ScalePrint(factor, board);
  }
  return Slip{"every target's size is stated " + Percent(factor), "", std::abs(std::log(factor))};
}

std::optional<Slip> MisstateSize(Draft& draft, Dice& dice) {
  return ScaleTargets(AnyFactor(0.003, 0.3, dice), draft.recording.job);
}

std::optional<Slip> MisstateSizeUnit(Draft& draft, Dice& dice) {
  return ScaleTargets(dice.OneOf<double>({1 / 2.54, 2.54, 1 / 0.3048, 100, 1000}),
                      draft.recording.job);
}

std::optional<Slip> MisstateEdge(Draft& draft, Dice& dice) {
  std::vector<BoxTarget>& boxes = draft.recording.job.boxes;
  if (boxes.empty() || draft.recording.job.layout) return {};
  BoxTarget& box = boxes[dice.Between(0, static_cast<int>(boxes.size()) - 1)];
  const double factor = AnyFactor(0.005, 0.3, dice);
  box.size_m[dice.Between(0, 2)] *= factor;
  return Slip{fmt::format("one edge of '{}' is stated {}", box.name, Percent(factor)), box.name,
              std::abs(std::log(factor))};
}

// As with a printer that fits the page.
std::optional<Slip> MisstateSquares(Draft& draft, Dice& dice) {
  if (draft.recording.job.layout) return {};
  const double factor = AnyFactor(0.003, 0.15, dice);
  bool printed = false;
  for (BoardTarget& board : draft.recording.job.boards) printed |= ScalePrint(factor, board);
  if (!printed) return {};
  return Slip{"every print's size is stated " + Percent(factor), "", std::abs(std::log(factor))};
}

std::optional<Slip> MisstateLens(Draft& draft, Dice& dice,
                                 const std::function<std::string(Intrinsics&)>& edit) {
  const std::vector<Sensor*> cameras = SensorsThat(draft.recording.job, [](const Sensor& sensor) {
    return sensor.intrinsics && !EstimatesLens(sensor);
  });
  if (cameras.empty()) return {};
  Sensor& camera = *dice.OneOf(cameras);
  const Intrinsics truth = *camera.intrinsics;
  const std::string words = edit(*camera.intrinsics);
  const Intrinsics& stated = *camera.intrinsics;
  return Slip{
      fmt::format("'{}': {}", camera.name, words), camera.name,
      std::hypot(stated.fx - truth.fx, stated.cx - truth.cx, stated.cy - truth.cy) / truth.fx};
}

std::optional<Slip> MisstateFocalLength(Draft& draft, Dice& dice) {
  return MisstateLens(draft, dice, [&](Intrinsics& lens) {
    const double factor = AnyFactor(0.002, 0.3, dice);
    lens.fx *= factor;
    lens.fy *= factor;
    return "the focal length is stated " + Percent(factor);
  });
}

std::optional<Slip> MisstatePrincipalPoint(Draft& draft, Dice& dice) {
  return MisstateLens(draft, dice, [&](Intrinsics& lens) {
    const Vector2 way = dice.Direction().head<2>().normalized();
    const Vector2 off_px = dice.LogUniform(1, 50) * way;
    lens.cx += off_px.x();
    lens.cy += off_px.y();
    return fmt::format("the principal point is stated {:+.1f}, {:+.1f} px", off_px.x(), off_px.y());
  });
}

std::optional<Slip> MisstateDistortion(Draft& draft, Dice& dice) {
  return MisstateLens(draft, dice, [&](Intrinsics& lens) {
    const double sign = dice.Sign();
    const double off = sign * dice.LogUniform(0.005, 0.2);
    lens.distortion.at(0) += off;
    return fmt::format("k1 is stated {:+.3f}", off);
  });
}

std::optional<Slip> MisstateNominal(Draft& draft, Dice& dice) {
  const std::vector<Sensor*> sensors =
      SensorsThat(draft.recording.job, [](const Sensor& sensor) { return !!sensor.nominal; });
  if (sensors.empty()) return {};
  Sensor& sensor = *dice.OneOf(sensors);
  const bool turned = dice.Chance(0.6);
  const double size = turned ? dice.LogUniform(3, 180) : dice.LogUniform(0.1, 3);
  Vector6 off = Vector6::Zero();
  off.segment<3>(turned ? 3 : 0) = (turned ? Radians(size) : size) * dice.Direction();
  sensor.nominal = Perturb(*sensor.nominal, off);
  return Slip{fmt::format("the nominal pose of '{}' is a further {:.2f} {} off", sensor.name, size,
                          turned ? "degrees" : "m"),
              sensor.name};
}

std::optional<Slip> MisstateWall(Draft& draft, Dice& dice) {
  std::vector<ControlField>& fields = draft.recording.job.control_fields;
  if (fields.empty() || fields[0].walls.empty()) return {};
  const int wall = dice.Between(0, static_cast<int>(fields[0].walls.size()) - 1);
  const double sign = dice.Sign();
  const double off_m = sign * dice.LogUniform(0.005, 0.3);
  fields[0].walls[wall].offset_m += off_m;
  // Nothing gives a wall's own sigma. At this size it is hidden only if the survey's scale is
  // wholly unknown, as it is from one place. The floor is always hidden: no ceiling is stated, and
  // the vehicle stays level, so a higher floor looks exactly like a higher sensor.
  const bool is_floor = fields[0].walls[wall].normal.z() > 0.9;
  return Slip{fmt::format("wall {} is stated {:+.0f} mm off", wall + 1, 1000 * off_m), "",
              is_floor ? 0.0 : 1.0};
}

}  // namespace

std::vector<Sensor*> SensorsThat(Job& job, const std::function<bool(const Sensor&)>& holds) {
  std::vector<Sensor*> sensors;
  for (Sensor& sensor : job.sensors) {
    if (holds(sensor)) sensors.push_back(&sensor);
  }
  return sensors;
}

std::vector<Mistake> Misstatements() {
  return {{"size", MisstateSize, {"TARGET_SIZE", "SURVEY"}, false, 2},
          {"size-unit", MisstateSizeUnit, {"TARGET_SIZE", "SURVEY"}, false, 0.5},
          {"one-edge", MisstateEdge, {"TARGET_SIZE"}, false, 2},
          {"squares", MisstateSquares, {"TARGET_SIZE"}, false, 2},
          {"focal-length", MisstateFocalLength, {"FOCAL_LENGTH"}, true, 1.5},
          {"principal-point", MisstatePrincipalPoint, {"PRINCIPAL_POINT"}, true},
          {"distortion", MisstateDistortion, {}, true},
          {"nominal", MisstateNominal},
          {"wall", MisstateWall, {"SURVEY"}, false, 3}};
}

}  // namespace boresight::campaign
