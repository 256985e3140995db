#include "core/sim/board_pair.h"

#include <algorithm>
#include <cmath>

#include "core/sim/recorder.h"
#include "core/targets/board/codes/layout.h"

namespace boresight::sim {
namespace {

constexpr double kWhite = 0.93;
constexpr double kBlack = 0.06;

// About the centre of its bounds.
Polygon OutlineOf(const BoardTarget& board) {
  if (board.size_m) return Polygon::Rectangle(*board.size_m);
  std::vector<Vector2> vertices_m = ConvexHull(board.vertices_m);
  Eigen::AlignedBox2d bounds_m;
  for (const Vector2& vertex_m : vertices_m) bounds_m.extend(vertex_m);
  for (Vector2& vertex_m : vertices_m) vertex_m -= bounds_m.center();
  return Polygon(vertices_m);
}

Vector3 Printed(const Checkerboard& checkers, const Vector2& place_m) {
  const Eigen::Array2d squares = checkers.inner_corners.array().cast<double>() + 1;
  const Eigen::Array2d cell =
      (place_m - checkers.offset_m).array() / checkers.square_m + squares / 2;
  const bool black = (cell > 0).all() && (cell < squares).all() && cell.cast<int>().sum() % 2 == 0;
  return Vector3::Constant(black ? kBlack : kWhite);
}

std::vector<Vector3> VerticesOf(const Block& sheet) {
  std::vector<Vector3> vertices_m;
  for (const Vector2& vertex_m : sheet.outline->vertices())
    vertices_m.push_back(sheet.world_from_block * Vector3(vertex_m.x(), vertex_m.y(), 0));
  return vertices_m;
}

// The board's orientation. Steps of the golden ratio spread any number of shots evenly over the
// directions of tilt.
Matrix3 Attitude(const BoardPairOptions& options, int turn, Random& random) {
  const double way_rad = Radians(360) * std::numbers::phi * turn + random.Uniform(-0.3, 0.3);
  const double tilt_rad = options.tilt_rad * random.Uniform(0.7, 1);
  const Vector3 lean(0, options.upright ? 0 : std::sin(way_rad), std::cos(way_rad));
  const double spin_rad =
      options.upright ? 0 : Radians(random.Uniform(30, 55)) * (turn % 2 == 0 ? 1 : -1);
  const Matrix3 facing = PoseFromXyzRpy(Vector3::Zero(), {Radians(90), 0, Radians(-90)}).linear();
  return RotationFromVector(tilt_rad * lean) * facing * RotationFromVector({0, 0, spin_rad}) *
         RotationFromVector({0, options.from_behind ? Radians(180) : 0, 0});
}

Vector3 BoardPosition(const BoardPairOptions& options, int shot, int index, double height_m,
                      Random& random) {
  constexpr double kApartM = 1.6;
  const auto boards = static_cast<double>(options.boards.size());
  const double share = std::fmod(std::numbers::sqrt2 * (shot + index) + random.Uniform(0, 0.2), 1);
  const double x_m = options.distant.contains(shot)
                         ? 2 * options.far_m
                         : std::lerp(options.near_m, options.far_m, share);
  const double aside = (shot % 2 == 0 ? 1 : -1) * random.Uniform(0, boards > 1 ? 0.03 : 0.27);
  return {x_m, 0.08 + aside * x_m + kApartM * (index - (boards - 1) / 2),
          height_m - 0.06 + random.Uniform(-0.08, 0.08)};
}

Block BoardBlock(const BoardPairOptions& options, const BoardTarget& target,
                 const Pose& world_from_board) {
  Block board = BoardAt(target, world_from_board);
  if (options.silent_black) board.silent_below = 2 * kBlack;
  if (options.on_ground) {
    board.world_from_block.translation().z() -=
        std::ranges::min(VerticesOf(board), {}, [](const Vector3& v) { return v.z(); }).z();
  }
  return board;
}

// Legs, a trunk and a head.
void AddPerson(const Vector3& behind_m, Scene& scene) {
  const auto add = [&](double y_m, double z_m, const Vector3& size_m, const Vector3& rgb) {
    scene.push_back(
        {PoseFromXyzRpy({behind_m.x(), behind_m.y() + y_m, z_m}, Vector3::Zero()), size_m, rgb});
  };
  for (const double y_m : {-0.11, 0.11}) add(y_m, 0.43, {0.15, 0.15, 0.86}, {0.15, 0.18, 0.3});
  add(0, 1.18, {0.24, 0.44, 0.64}, {0.5, 0.2, 0.18});
  add(0, 1.62, {0.19, 0.16, 0.24}, {0.7, 0.52, 0.42});
}

// Each hand wraps around a side, and hides a little of the face.
void AddHands(const Block& board, Random& random, Scene& scene) {
  for (const int side : {0, 2}) {
    const Polygon& outline = *board.outline;
    const double share = random.Uniform(0.35, 0.65);
    const Vector2& outward = outline.Outward(side);
    const Vector2 place_m =
        (1 - share) * outline.Vertex(side) + share * outline.Vertex(side + 1) + 0.02 * outward;
    const Pose board_from_hand =
        PoseFromXyzRpy({place_m.x(), place_m.y(), 0}, {0, 0, std::atan2(outward.y(), outward.x())});
    scene.push_back(
        {board.world_from_block * board_from_hand, {0.11, 0.09, 0.045}, {0.8, 0.6, 0.5}});
  }
}

Scene Furnished(const BoardPairOptions& options, int shot, const std::vector<Block>& boards,
                Scene scene, Random& random) {
  constexpr double kPersonBehindM = 0.6;
  for (const Block& board : boards) {
    AddPerson(board.world_from_block.translation() + Vector3(kPersonBehindM, 0, 0), scene);
    if (options.absent.contains(shot)) continue;
    scene.push_back(board);
    if (options.hands) AddHands(board, random, scene);
  }
  return scene;
}

void ShootBoards(const BoardPairOptions& options, const Scene& hall, double height_m,
                 Recorder& recorder) {
  Random& random = recorder.random;
  const int number = static_cast<int>(recorder.recording.job.shots.size()) + 1;
  std::vector<Block> boards;
  for (int i = 0; i < std::ssize(options.boards); ++i) {
    const Matrix3 attitude = Attitude(options, number + i, random);
    boards.push_back(
        BoardBlock(options, options.boards[i],
                   MakePose(attitude, BoardPosition(options, number, i, height_m, random))));
  }
  Scene scene = Furnished(options, number, boards, hall, random);
  if (options.on_wall.contains(number)) {
    const Pose& pose = boards.front().world_from_block;
    const double behind_m = std::copysign(
        0.008, pose.linear().col(2).dot(pose.translation() - Vector3(0, 0, height_m)));
    scene.push_back(Sheet(pose * Eigen::Translation3d(0, 0, behind_m),
                          Polygon::Rectangle({2.6, 2.6}), Vector3::Constant(0.6)));
  }
  recorder.Shoot(scene);
  recorder.recording.reference_from_target.push_back(recorder.ReferenceFromWorld() *
                                                     boards.front().world_from_block);
  std::vector<Shot>& shots = recorder.recording.job.shots;
  if (options.moved.contains(number)) {
    const Capture cloud = shots.back().at(NameOf(options.lidar));
    shots.pop_back();
    Vector6 motion;
    motion.head<3>() = 0.12 * random.InCube(1).normalized();
    motion.tail<3>() = Radians(6) * random.InCube(1).normalized();
    for (Block& board : boards) board.world_from_block = Perturb(board.world_from_block, motion);
    recorder.Shoot(Furnished(options, number, boards, hall, random), 1,
                   {"camera"})[NameOf(options.lidar)] = cloud;
  }
  if (options.guide != Guide::kClicks || options.absent.contains(number)) return;
  for (size_t i = 0; i < boards.size(); ++i) {
    if (boards[i].picture) continue;
    shots.back()["camera"].hints[options.boards[i].name].corners_px =
        recorder.ClickAt("camera", VerticesOf(boards[i]));
  }
}

void ShootBox(Scene scene, double height_m, Recorder& recorder) {
  const Vector3 size_m(0.75, 0.55, 0.4);
  const Vector3 centre_m(2.6, 0.1, height_m - 0.1);
  const Pose world_from_box = CornerTowards(recorder.random, centre_m, {0, 0, height_m - 0.1});
  const Block box = Cardboard(recorder.random, world_from_box, size_m);
  scene.insert(scene.end(), {box, Stand(centre_m)});
  recorder.recording.job.boxes = {{"box", size_m}};
  Shot& shot = recorder.Shoot(scene);
  shot["camera"].hints["box"].corners_px = recorder.Click("camera", box);
}

}  // namespace

Block BoardAt(const BoardTarget& target, const Pose& world_from_board) {
  Block board = Sheet(world_from_board, OutlineOf(target), Vector3::Constant(kWhite));
  if (const auto& checkers = target.checkerboard)
    board.picture = [checkers](const Vector2& place_m) { return Printed(*checkers, place_m); };
  if (const auto codes = board::CodeLayoutOf(target)) {
    std::vector<board::Print::Patch> patches = codes->Patches();
    patches.insert(patches.begin(),
                   {board::SquareAbout(Vector2::Zero(), 20), codes->style.inverted});
    board.picture = [print = board::Print(patches)](const Vector2& place_m) -> Vector3 {
      return Vector3::Constant(print.IsBlack(place_m) ? kBlack : kWhite);
    };
  }
  if (const auto& holes = target.holes) {
    board.is_open = [holes](const Vector2& place_m) {
      return std::ranges::any_of(holes->at_m, [&](const Vector2& centre_m) {
        return (place_m - centre_m).norm() < holes->diameter_m / 2;
      });
    };
  }
  return board;
}

BoardTarget Diamond() { return {.name = "diamond", .size_m = Vector2(0.72, 0.72)}; }

BoardTarget Triangle() { return {"triangle", {{0, 0}, {1, 0}, {0.5, 0.8}}}; }

BoardTarget Pentagon() {
  return {"pentagon", {{0, 0}, {0.75, 0}, {0.95, 0.4}, {0.45, 0.85}, {-0.05, 0.6}}};
}

BoardTarget Chessboard(double border_m) {
  const Checkerboard checkers{{7, 5}, 0.1};
  const Vector2 print_m = checkers.square_m * (checkers.inner_corners.array().cast<double>() + 1);
  return {"chess", {}, Vector2(print_m.array() + 2 * border_m), checkers};
}

BoardTarget CharucoBoard(int first_id) {
  return {.name = "charuco" + std::to_string(first_id),
          .size_m = Vector2(1.08, 0.8),
          .charuco = Charuco{{7, 5}, 0.14, 0.105, "4x4_250", first_id}};
}

BoardTarget AprilGridBoard() {
  return {.name = "aprilgrid", .size_m = Vector2(1.2, 0.94), .aprilgrid = AprilGrid{{4, 3}, 0.2}};
}

BoardTarget TagBoard(int id) {
  return {.name = "tag" + std::to_string(id),
          .size_m = Vector2(0.8, 0.8),
          .markers = Markers{"apriltag_36h11", 0.6, {{id, Vector2::Zero()}}}};
}

BoardTarget HoledBoard() {
  return {
      .name = "holed",
      .size_m = Vector2(1.2, 0.9),
      .markers =
          Markers{"5x5_100",
                  0.18,
                  {{1, {-0.47, 0.32}}, {2, {0.47, 0.32}}, {3, {-0.47, -0.32}}, {4, {0.47, -0.32}}}},
      .holes = Holes{0.22, {{-0.2, 0.18}, {0.2, 0.18}, {0.2, -0.18}, {-0.2, -0.18}}}};
}

BoardPairOptions ScannerAndChessboard(uint32_t seed, int shots) {
  return {.seed = seed,
          .boards = {Chessboard()},
          .shots = shots,
          .lidar = Scanner(),
          .near_m = 1.8,
          .far_m = 3.2,
          .tilt_rad = Radians(45)};
}

Recording RecordBoardPair(const BoardPairOptions& options) {
  const double height_m = options.on_ground ? 0.6 : 1.45;
  Recorder recorder =
      PairRig{options.lidar, options.lens, options.lidar_rpy_rad, height_m}.Mount(options.seed);
  recorder.recording.job.boards = options.boards;
  const Scene hall =
      Hall(recorder.random, std::max(5.0, (options.distant.empty() ? 1 : 2) * options.far_m + 1.5));
  for (int shot = 0; shot < options.shots; ++shot) ShootBoards(options, hall, height_m, recorder);
  if (options.with_box) ShootBox(hall, height_m, recorder);
  if (options.guide == Guide::kNominal) recorder.GiveNominals(0.2, Radians(5));
  return recorder.recording;
}

}  // namespace boresight::sim
