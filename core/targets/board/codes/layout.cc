#include "core/targets/board/codes/layout.h"

#include <algorithm>

namespace boresight::board {
namespace {

CodeLayout CharucoLayout(const Charuco& stated) {
  const Dictionary* dictionary = FindDictionary(stated.dictionary);
  // OpenCV draws AprilTags half a turn from libapriltag's.
  CodeLayout layout{{dictionary, 1, stated.inverted}, stated.marker_m, dictionary->IsAprilTag()};
  layout.pitch_m = layout.square_m = stated.square_m;
  layout.junction_clear_m = (stated.square_m - stated.marker_m) / 2;
  const Vector2 half_m = stated.square_m * stated.squares.cast<double>() / 2;
  layout.bounds_m = {-half_m, half_m};
  const int black_parity = stated.legacy && stated.squares.y() % 2 == 0 ? 1 : 0;
  int id = stated.first_id;
  for (int row = 0; row < stated.squares.y(); ++row) {
    for (int column = 0; column < stated.squares.x(); ++column) {
      const Vector2 top_left_m(column * stated.square_m - half_m.x(),
                               half_m.y() - row * stated.square_m);
      const Vector2 centre_m = top_left_m + stated.square_m * Vector2(0.5, -0.5);
      if (row > 0 && column > 0) layout.junctions_m.push_back(top_left_m);
      if ((row + column) % 2 == black_parity) {
        layout.squares_m.push_back(centre_m);
      } else {
        layout.markers.push_back({id++, centre_m});
      }
    }
  }
  layout.Shift(stated.offset_m);
  return layout;
}

CodeLayout AprilGridLayout(const AprilGrid& stated) {
  CodeLayout layout{{FindDictionary("apriltag_36h11"), 2}, stated.tag_m, stated.turned};
  layout.square_m = stated.spacing * stated.tag_m;
  layout.pitch_m = stated.tag_m + layout.square_m;
  layout.junction_clear_m =
      std::min(layout.square_m, stated.tag_m * layout.style.border / layout.style.Cells());
  const Vector2 half_m = layout.pitch_m * stated.tags.cast<double>() / 2;
  layout.bounds_m = {Vector2(-half_m.array() - layout.square_m / 2),
                     Vector2(half_m.array() + layout.square_m / 2)};
  for (int row = 0; row <= stated.tags.y(); ++row) {
    for (int column = 0; column <= stated.tags.x(); ++column) {
      const Vector2 square_m = layout.pitch_m * Vector2(column, row) - half_m;
      layout.squares_m.push_back(square_m);
      if (row == stated.tags.y() || column == stated.tags.x()) continue;
      layout.markers.push_back({stated.first_id + row * stated.tags.x() + column,
                                square_m.array() + layout.pitch_m / 2});
      for (const Vector2& corner_m : layout.CornersOf(layout.markers.back()))
        layout.junctions_m.push_back(corner_m);
    }
  }
  layout.Shift(stated.offset_m);
  return layout;
}

CodeLayout LooseLayout(const Markers& stated) {
  CodeLayout layout{{FindDictionary(stated.dictionary)}, stated.side_m, stated.turned};
  for (const auto& [id, centre_m] : stated.at_m) {
    layout.markers.push_back({id, centre_m});
    layout.bounds_m.extend(SquareAbout(centre_m, stated.side_m));
  }
  return layout;
}

}  // namespace

bool MarkerStyle::IsBlack(Code code, int row, int column) const {
  const int bits = dictionary->bits;
  if (std::min(row, column) < 0 || std::max(row, column) >= Cells()) return inverted;
  row -= border;
  column -= border;
  if (std::min(row, column) < 0 || std::max(row, column) >= bits) return !inverted;
  return ((code >> (bits * bits - 1 - row * bits - column) & 1) == 0) != inverted;
}

void CodeLayout::Shift(const Vector2& by_m) {
  bounds_m.translate(by_m);
  for (Marker& marker : markers) marker.centre_m += by_m;
  for (Vector2& square : squares_m) square += by_m;
  for (Vector2& junction : junctions_m) junction += by_m;
}

std::array<Vector2, 4> CodeLayout::CornersOf(const Marker& marker) const {
  const double half_m = turned ? -side_m / 2 : side_m / 2;
  return {marker.centre_m + half_m * Vector2(-1, 1), marker.centre_m + half_m * Vector2(1, 1),
          marker.centre_m + half_m * Vector2(1, -1), marker.centre_m + half_m * Vector2(-1, -1)};
}

std::vector<Print::Patch> CodeLayout::Patches() const {
  std::vector<Print::Patch> patches;
  for (const Vector2& centre_m : squares_m)
    patches.push_back({SquareAbout(centre_m, square_m), !style.inverted});
  const int cells = style.Cells();
  const double cell_m = side_m / cells;
  for (const Marker& marker : markers) {
    for (int row = 0; row < cells; ++row) {
      for (int column = 0; column < cells; ++column) {
        const Vector2 offset(column - (cells - 1) / 2.0, (cells - 1) / 2.0 - row);
        patches.push_back(
            {SquareAbout(marker.centre_m + (turned ? -cell_m : cell_m) * offset, cell_m),
             style.IsBlack(style.dictionary->codes[marker.id], row, column)});
      }
    }
  }
  return patches;
}

std::optional<CodeLayout> CodeLayoutOf(const BoardTarget& board) {
  if (board.charuco) return CharucoLayout(*board.charuco);
  if (board.aprilgrid) return AprilGridLayout(*board.aprilgrid);
  if (board.markers) return LooseLayout(*board.markers);
  return std::nullopt;
}

}  // namespace boresight::board
