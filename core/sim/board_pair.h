#pragma once

#include <cstdint>
#include <set>
#include <vector>

#include "core/sim/recording.h"

namespace boresight::sim {

BoardTarget Diamond();   // A square, which the scenes stand on a corner.
BoardTarget Triangle();  // Isosceles.
BoardTarget Pentagon();  // With no symmetry.
BoardTarget Chessboard(double border_m = 0.06);
BoardTarget CharucoBoard(int first_id = 0);
BoardTarget AprilGridBoard();
BoardTarget TagBoard(int id = 0);  // One AprilTag.
BoardTarget HoledBoard();          // Four holes, and a marker at each corner.

// A white board with its print, about the centre of its bounds.
Block BoardAt(const BoardTarget& target, const Pose& world_from_board);

// What tells the camera where a plain board is.
enum class Guide { kNothing, kClicks, kNominal };

struct BoardPairOptions {
  uint32_t seed = 1;
  // The true boards, so each must have an outline. All are in every shot, side by side.
  std::vector<BoardTarget> boards = {Diamond()};
  Guide guide = Guide::kClicks;  // A nominal is off by 0.2 m and 5 degrees.
  int shots = 6;
  Lidar lidar = {ScanPattern::kSpinning16, 0.01};
  Vector3 lidar_rpy_rad = Vector3::Zero();
  Intrinsics lens = SmallPinholeLens();
  double near_m = 2.2;
  double far_m = 3.4;
  double tilt_rad = Radians(35);  // The most that a board is turned away from the x axis.
  bool upright = false;           // It is turned about the vertical only.
  bool from_behind = false;       // The sensors see the face that its outline does not describe.
  bool hands = false;             // Two hands hold it by its edges.
  bool on_ground = false;         // It rests on a corner, and the sensors are low.
  bool silent_black = false;      // Its black squares return no beam.
  bool with_box = false;          // One more shot is of a clicked box named "box".
  // Shots, counted from 1.
  std::set<int> moved = {};    // It moves by 0.12 m and 6 degrees between the cloud and the image.
  std::set<int> absent = {};   // Only its holder is there.
  std::set<int> distant = {};  // It is at twice `far_m`.
  std::set<int> on_wall = {};  // It is stuck flat on a much larger panel.
};

// A checkerboard that is held near and steeply tilted, as a 2D scanner needs.
BoardPairOptions ScannerAndChessboard(uint32_t seed = 1, int shots = 10);

// The sensors of a PairRig look at boards, each with a person behind it, in a furnished hall.
Recording RecordBoardPair(const BoardPairOptions& options = {});

}  // namespace boresight::sim
