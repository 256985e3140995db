#include "core/targets/board/stated_marks.h"

#include <fmt/format.h>

#include "core/inputs/require.h"

namespace boresight::board {
namespace {

constexpr size_t kMostMarks = 100;
constexpr double kFurthestMarkM = 5;

void CheckSide(double side_m, double longest_m, const std::string& field) {
  CheckLength(side_m, longest_m, field);
  Require(side_m >= 0.003, field, "it must be at least 0.003");
}

void CheckPlace(const Vector2& place_m, const std::string& field) {
  Require(place_m.allFinite(), field, "its numbers must be finite");
  if (!place_m.isZero(0)) CheckLength(place_m.cwiseAbs().maxCoeff(), kFurthestMarkM, field);
}

const Dictionary& CheckDictionary(const std::string& name, const std::string& field) {
  std::vector<std::string_view> names;
  for (const Dictionary& dictionary : Dictionaries()) names.push_back(dictionary.name);
  Require(FindDictionary(name) != nullptr, field,
          fmt::format("it must be one of {}. `boresight inspect IMAGE` says which a board has",
                      fmt::join(names, ", ")));
  return *FindDictionary(name);
}

void CheckIds(const Dictionary& dictionary, int64_t first, int64_t last, const std::string& field) {
  Require(first >= 0 && last < std::ssize(dictionary.codes), field,
          fmt::format(
              "the board needs ids {} to {}, and {} has 0 to {}; correct the ids or the dictionary",
              first, last, dictionary.name, dictionary.codes.size() - 1));
}

void CheckCharuco(const Charuco& stated, const std::string& field) {
  Require(stated.squares.minCoeff() >= 3 && stated.squares.maxCoeff() <= 60, field + ".squares",
          "count the squares: 3 to 60 each way");
  CheckSide(stated.square_m, 0.9, field + ".square_m");
  CheckSide(stated.marker_m, 0.9, field + ".marker_m");
  Require(stated.marker_m >= 0.3 * stated.square_m && stated.marker_m <= 0.95 * stated.square_m,
          field + ".marker_m", "a marker's side must be 0.3 to 0.95 of square_m");
  CheckPlace(stated.offset_m, field + ".offset_m");
  CheckIds(CheckDictionary(stated.dictionary, field + ".dictionary"), stated.first_id,
           int64_t{stated.first_id} + stated.squares.prod() / 2 - 1, field);
}

void CheckAprilGrid(const AprilGrid& stated, const std::string& field) {
  Require(stated.tags.minCoeff() >= 2 && stated.tags.maxCoeff() <= 60, field + ".tags",
          "count the tags: 2 to 60 each way");
  CheckSide(stated.tag_m, 0.9, field + ".tag_m");
  Require(stated.spacing >= 0.1 && stated.spacing <= 1, field + ".spacing",
          "it is the gap between tags as a share of tag_m, from 0.1 to 1, and not a length");
  CheckPlace(stated.offset_m, field + ".offset_m");
  CheckIds(*FindDictionary("apriltag_36h11"), stated.first_id,
           int64_t{stated.first_id} + stated.tags.prod() - 1, field);
}

void CheckMarkers(const Markers& stated, const std::string& field) {
  Require(!stated.at_m.empty() && stated.at_m.size() <= kMostMarks, field + ".at_m",
          fmt::format("give 1 to {} markers, each as ID: [x, y]", kMostMarks));
  CheckSide(stated.side_m, 3, field + ".side_m");
  CheckIds(CheckDictionary(stated.dictionary, field + ".dictionary"), stated.at_m.begin()->first,
           stated.at_m.rbegin()->first, field);
  for (const auto& [id, centre_m] : stated.at_m) CheckPlace(centre_m, field + ".at_m");
  for (const auto& [id, centre_m] : stated.at_m) {
    for (const auto& [other, other_m] : stated.at_m) {
      Require(other <= id || (other_m - centre_m).cwiseAbs().maxCoeff() > stated.side_m,
              field + ".at_m",
              fmt::format("markers {} and {} overlap; check their centres and side_m", id, other));
    }
  }
}

}  // namespace

void CheckCodes(const BoardTarget& board, const std::string& field) {
  if (board.charuco) CheckCharuco(*board.charuco, field + ".charuco");
  if (board.aprilgrid) CheckAprilGrid(*board.aprilgrid, field + ".aprilgrid");
  if (board.markers) CheckMarkers(*board.markers, field + ".markers");
}

void CheckHoles(const Holes& holes, const std::string& field) {
  CheckLength(holes.diameter_m, 2, field + ".diameter_m");
  Require(holes.diameter_m >= 0.02, field + ".diameter_m", "it must be at least 0.02");
  Require(!holes.at_m.empty() && holes.at_m.size() <= kMostMarks, field + ".at_m",
          fmt::format("give the centres of 1 to {} holes", kMostMarks));
  for (size_t i = 0; i < holes.at_m.size(); ++i) {
    CheckPlace(holes.at_m[i], field + ".at_m");
    for (size_t other = 0; other < i; ++other) {
      Require((holes.at_m[i] - holes.at_m[other]).norm() > holes.diameter_m, field + ".at_m",
              fmt::format("holes {} and {} overlap; check their centres and diameter_m", other + 1,
                          i + 1));
    }
  }
}

void CheckMarksFit(const BoardTarget& board, const Shape& shape, const std::string& field) {
  constexpr double kTapeM = 0.002;
  const double radius_m = shape.holes.diameter_m / 2;
  for (const Vector2& centre_m : shape.holes.at_m) {
    Require(shape.face.Outside(centre_m).first < kTapeM - radius_m, field + ".holes",
            "a hole does not fit on the board; its place is from the board's centre");
  }
  if (!shape.codes) return;
  const std::string key = board.charuco ? ".charuco" : board.aprilgrid ? ".aprilgrid" : ".markers";
  for (const CodeLayout::Marker& marker : shape.codes->markers) {
    for (const Vector2& corner_m : shape.codes->CornersOf(marker)) {
      Require(shape.face.Outside(corner_m).first < kTapeM, field + key,
              "it does not fit on the board; check its keys, and give size_m as the width and "
              "then the height, with the markers upright");
    }
    Require(shape.BesideHoles(marker.centre_m) > shape.codes->side_m / 2 - kTapeM, field + ".holes",
            fmt::format("a hole cuts marker {}; check their places", marker.id));
  }
}

}  // namespace boresight::board
