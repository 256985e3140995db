// A board as it is printed, and as a job file states it.

#include <fmt/format.h>

#include "core/targets/board/stated_board.h"
#include "core/targets/prints.h"

namespace boresight {
namespace {

template <typename Pair>
std::string YamlPair(const Pair& pair) {
  // Sums of squares and borders carry rounding errors, which a person should not have to read.
  return fmt::format("[{:.12g}, {:.12g}]", static_cast<double>(pair.x()),
                     static_cast<double>(pair.y()));
}

std::string YamlPairs(const std::vector<Vector2>& pairs) {
  std::vector<std::string> items;
  for (const Vector2& pair : pairs) items.push_back(YamlPair(pair));
  return fmt::format("[{}]", fmt::join(items, ", "));
}

std::string YamlSwitch(const char* key, bool on) {
  return on ? fmt::format(", {}: true", key) : "";
}

std::string YamlOffset(const Vector2& offset_m) {
  return offset_m.isZero(0) ? "" : ", offset_m: " + YamlPair(offset_m);
}

}  // namespace

BoardLayout LayOut(const BoardTarget& board) {
  board::CheckBoard(board);
  const board::Shape shape = board::ShapeOf(board);
  BoardLayout layout{shape.face.vertices(), {}, shape.holes};
  if (!shape.outlined) {
    // The margin is the markers' quiet zone, and what sets the outer squares off.
    const double margin_m = shape.pattern ? shape.pattern->square_m / 2
                            : shape.codes->pitch_m > 0
                                ? 0.3 * shape.codes->pitch_m
                                : 1.5 * shape.codes->side_m / shape.codes->style.Cells();
    layout.outline_m = Polygon::Rectangle(shape.Bounds().array() + 2 * margin_m).vertices();
  }
  if (!shape.print) return layout;
  Eigen::AlignedBox2d paper_m;
  for (const Vector2& vertex_m : layout.outline_m) paper_m.extend(vertex_m);
  for (const Eigen::AlignedBox2d& black_m : shape.print->BlackBoxes()) {
    if (const auto part_m = black_m.intersection(paper_m); part_m.sizes().minCoeff() > 0)
      layout.black_m.push_back(part_m);
  }
  return layout;
}

std::vector<std::string> JobLines(const BoardTarget& board) {
  std::vector<std::string> lines = {"kind: board"};
  if (board.size_m) lines.push_back("size_m: " + YamlPair(*board.size_m));
  if (!board.vertices_m.empty()) lines.push_back("vertices_m: " + YamlPairs(board.vertices_m));
  if (const auto& print = board.checkerboard) {
    lines.push_back(fmt::format("checkerboard: {{inner_corners: {}, square_m: {}{}}}",
                                YamlPair(print->inner_corners), print->square_m,
                                YamlOffset(print->offset_m)));
  }
  if (const auto& print = board.charuco) {
    lines.push_back(fmt::format(
        "charuco: {{squares: {}, square_m: {}, marker_m: {}, dictionary: {}, first_id: {}{}{}{}}}",
        YamlPair(print->squares), print->square_m, print->marker_m, print->dictionary,
        print->first_id, YamlSwitch("legacy", print->legacy),
        YamlSwitch("inverted", print->inverted), YamlOffset(print->offset_m)));
  }
  if (const auto& print = board.aprilgrid) {
    lines.push_back(fmt::format("aprilgrid: {{tags: {}, tag_m: {}, spacing: {}, first_id: {}{}{}}}",
                                YamlPair(print->tags), print->tag_m, print->spacing,
                                print->first_id, YamlSwitch("turned", print->turned),
                                YamlOffset(print->offset_m)));
  }
  if (const auto& print = board.markers) {
    std::vector<std::string> places;
    for (const auto& [id, centre_m] : print->at_m)
      places.push_back(fmt::format("{}: {}", id, YamlPair(centre_m)));
    lines.push_back(fmt::format("markers: {{dictionary: {}, side_m: {}, at_m: {{{}}}{}}}",
                                print->dictionary, print->side_m, fmt::join(places, ", "),
                                YamlSwitch("turned", print->turned)));
  }
  if (board.holes) {
    lines.push_back(fmt::format("holes: {{diameter_m: {}, at_m: {}}}", board.holes->diameter_m,
                                YamlPairs(board.holes->at_m)));
  }
  return lines;
}

}  // namespace boresight
