// Works out from an image alone which patterns it shows.

#include <fmt/format.h>

#include <cmath>
#include <map>

#include "core/geometry/statistics.h"
#include "core/targets/board/checker_grid.h"
#include "core/targets/board/codes/markers.h"
#include "core/targets/prints.h"

namespace boresight::board {
namespace {

// A marker's column and row on a lattice. Rows count downwards, as the marker stands.
struct LatticeMarker {
  int id = 0;
  Eigen::Vector2i cell;
};

// Where one marker is from another, in the sides of that other. Nothing unless they are alike in
// size and stand the same way up.
std::optional<Vector2> OffsetInSides(const SeenMarker& from, const SeenMarker& to) {
  if (&from == &to ||
      (to.quad.Centre() - from.quad.Centre()).norm() > 12 * from.quad.ShortestSide())
    return std::nullopt;
  const std::array<Vector2, 4>& a = from.quad.corners;
  const std::array<Vector2, 4>& b = to.quad.corners;
  Matrix2 own;
  Matrix2 other;
  own << a[1] - a[0] + a[2] - a[3], a[3] - a[0] + a[2] - a[1];
  other << b[1] - b[0] + b[2] - b[3], b[3] - b[0] + b[2] - b[1];
  if ((own.inverse() * other - Matrix2::Identity()).norm() > 0.5) return std::nullopt;
  return 4 * (own + other).inverse() * (to.quad.Centre() - from.quad.Centre());
}

// The pitch in sides, from neighbours that lie diagonally as on a ChArUco, or else in rows.
std::optional<double> PitchAround(const SeenMarker& marker, const std::vector<SeenMarker>& markers,
                                  bool diagonal) {
  Vector2 nearest = Vector2::Constant(1e9);
  for (const SeenMarker& other : markers) {
    const auto offset = OffsetInSides(marker, other);
    if (offset && offset->norm() < nearest.norm()) nearest = offset->cwiseAbs();
  }
  const double pitch = diagonal ? nearest.mean() : nearest.maxCoeff();
  const double askew = diagonal ? std::abs(nearest.x() - nearest.y()) : nearest.minCoeff();
  return pitch > 1 && pitch < 2.6 && askew < 0.15 * pitch ? std::optional(pitch) : std::nullopt;
}

// The markers that a chain of neighbours links to the first, by their indices.
std::map<size_t, Eigen::Vector2i> LinkLattice(const std::vector<SeenMarker>& markers, size_t first,
                                              double pitch) {
  std::map<size_t, Eigen::Vector2i> cells = {{first, Eigen::Vector2i::Zero()}};
  std::vector<size_t> queue = {first};
  for (size_t next = 0; next < queue.size(); ++next) {
    const size_t from = queue[next];
    for (size_t to = 0; to < markers.size(); ++to) {
      const auto offset =
          cells.contains(to) ? std::nullopt : OffsetInSides(markers[from], markers[to]);
      if (!offset) continue;
      const Vector2 steps = (*offset / pitch).array().round();
      if (steps.lpNorm<1>() > 2 || (*offset / pitch - steps).norm() > 0.25) continue;
      cells[to] = cells[from] + steps.cast<int>();
      queue.push_back(to);
    }
  }
  return cells;
}

struct Numbering {
  Eigen::Vector2i counts;
  int first_id = 0;
  bool starts_with_marker = false;
};

// The narrowest lattice on which the ids count up row by row, with one marker in `per_marker`
// cells. `way` turns the cells so that they count up along x and y.
std::optional<Numbering> FindNumbering(std::vector<LatticeMarker> markers,
                                       const Eigen::Vector2i& way, int per_marker) {
  constexpr int kMostColumns = 60;
  Eigen::AlignedBox2i bounds;
  for (LatticeMarker& marker : markers) bounds.extend(marker.cell = marker.cell.cwiseProduct(way));
  if (bounds.sizes().minCoeff() < 1) return std::nullopt;
  for (int columns = bounds.sizes().x() + 1; columns <= kMostColumns; ++columns) {
    for (int left = 0; left + bounds.sizes().x() < columns; ++left) {
      std::map<int, size_t> votes;  // By first id.
      int parity = 0;
      for (const auto& [id, cell] : markers) {
        const Eigen::Vector2i at = cell - bounds.min() + Eigen::Vector2i(left, 0);
        ++votes[id - (at.y() * columns + at.x()) / per_marker];
        parity = at.sum() % 2;
      }
      const auto [first_id, count] =
          *std::ranges::max_element(votes, {}, [](const auto& v) { return v.second; });
      if (first_id >= 0 && 10 * count >= 9 * markers.size())
        return Numbering{{columns, bounds.sizes().y() + 1}, first_id, parity == 0};
    }
  }
  return std::nullopt;
}

// The smallest dictionary that starts as this one does, and has this id.
std::string_view SmallestWith(const Dictionary& family, int id) {
  return std::ranges::find_if(Dictionaries(),
                              [&](const Dictionary& other) {
                                return other.bits == family.bits &&
                                       other.codes[0] == family.codes[0] &&
                                       id < std::ssize(other.codes);
                              })
      ->name;
}

std::optional<ShownBoard> AsCharuco(const std::vector<LatticeMarker>& markers,
                                    const MarkerStyle& style) {
  const int way = style.dictionary->IsAprilTag() ? -1 : 1;
  auto numbering = FindNumbering(markers, {way, way}, 2);
  if (!numbering) return std::nullopt;
  auto& [squares, first_id, legacy] = *numbering;
  // No layout has an odd number of rows and starts with a marker, so a row is out of view.
  if (legacy && squares.y() % 2 == 1) {
    ++squares.y();
    legacy = first_id < squares.x() / 2;
    if (!legacy) first_id -= squares.x() / 2;
  }
  const int last_id = std::ranges::max(markers, {}, &LatticeMarker::id).id;
  return ShownBoard{
      "charuco",
      fmt::format("{{squares: [{}, {}], dictionary: {}, first_id: {}{}{}}}", squares.x(),
                  squares.y(), SmallestWith(*style.dictionary, last_id), first_id,
                  legacy ? ", legacy: true" : "", style.inverted ? ", inverted: true" : "")};
}

std::optional<ShownBoard> AsAprilGrid(const std::vector<LatticeMarker>& markers, double pitch) {
  for (const int way : {1, -1}) {
    if (const auto numbering = FindNumbering(markers, {way, -way}, 1)) {
      return ShownBoard{
          "aprilgrid",
          fmt::format("{{tags: [{}, {}], spacing: {:.2g}, first_id: {}{}}}", numbering->counts.x(),
                      numbering->counts.y(), std::round(20 * (pitch - 1)) / 20, numbering->first_id,
                      way < 0 ? ", turned: true" : "")};
    }
  }
  return std::nullopt;
}

class BoardSurvey {
 public:
  // Describes the lattices among these markers, and then the rest as loose markers.
  void Add(std::vector<SeenMarker> markers, const MarkerStyle& style) {
    std::erase_if(markers, [&](const SeenMarker& m) { return IsExplained(m.quad.Centre(), 0.5); });
    for (size_t first = 0; first < markers.size(); ++first) {
      if (!IsExplained(markers[first].quad.Centre(), 0.5)) AddLattice(markers, first, style);
    }
    if (style.border != 1 || style.inverted) return;
    // With no neighbour to confirm it, a short code counts only if it is large and clear.
    const bool weak = style.dictionary->correctable_errors == 0;
    std::erase_if(markers, [&](const SeenMarker& m) {
      return IsExplained(m.quad.Centre(), 0.5) ||
             (weak && (m.clarity < 0.5 || m.quad.ShortestSide() < 3 * style.Cells()));
    });
    if (markers.empty()) return;
    Explain({"markers", ""}, markers);
    ShownBoard& loose = boards_.back();
    loose.keys = fmt::format("{{dictionary: {}, at_m: {{{}: [x, y]}}}}",
                             SmallestWith(*style.dictionary, loose.ids.back()),
                             fmt::join(loose.ids, ": [x, y], "));
  }

  void Add(const CheckerGrid& grid) {
    const auto is_coded = [&](const CheckerGrid::Corner& c) { return IsExplained(c.pixel, 2); };
    if (std::ranges::any_of(grid.corners, is_coded)) return;
    boards_.push_back({"checkerboard", fmt::format("{{inner_corners: [{}, {}]}}",
                                                   grid.size.maxCoeff(), grid.size.minCoeff())});
  }

  const std::vector<ShownBoard>& boards() const { return boards_; }

 private:
  bool IsExplained(const Vector2& pixel, double within_sides) const {
    return std::ranges::any_of(explained_, [&](const Quad& quad) {
      return (quad.Centre() - pixel).norm() < within_sides * quad.ShortestSide();
    });
  }

  void Explain(ShownBoard board, const std::vector<SeenMarker>& markers) {
    for (const SeenMarker& marker : markers) {
      board.ids.push_back(marker.id);
      explained_.push_back(marker.quad);
    }
    std::ranges::sort(board.ids);
    boards_.push_back(std::move(board));
  }

  void AddLattice(const std::vector<SeenMarker>& markers, size_t first, const MarkerStyle& style) {
    const bool charuco = style.border == 1;
    const auto pitch = PitchAround(markers[first], markers, charuco);
    if (!pitch) return;
    std::vector<LatticeMarker> lattice;
    std::vector<SeenMarker> members;
    std::vector<double> pitches;
    for (const auto& [index, cell] : LinkLattice(markers, first, *pitch)) {
      lattice.push_back({markers[index].id, cell});
      members.push_back(markers[index]);
      pitches.push_back(PitchAround(markers[index], markers, charuco).value_or(*pitch));
    }
    if (lattice.size() < 4) return;
    if (const auto board =
            charuco ? AsCharuco(lattice, style) : AsAprilGrid(lattice, Median(pitches)))
      Explain(*board, members);
  }

  std::vector<ShownBoard> boards_;
  std::vector<Quad> explained_;
};

// Each style's markers. A quad may read as a code in several, so the surest styles come first.
std::vector<std::pair<MarkerStyle, std::vector<SeenMarker>>> DecodeEveryStyle(
    const GreyImage& image) {
  std::vector<std::pair<MarkerStyle, std::vector<SeenMarker>>> styles;
  for (const bool inverted : {false, true}) {
    const std::vector<Quad> quads = FindQuads(image, inverted, !inverted);
    const auto add = [&](const MarkerStyle& style) {
      styles.emplace_back(style, DecodeMarkers(image, quads, style));
    };
    if (!inverted) add({FindDictionary("apriltag_36h11"), 2});
    for (const char* name :
         {"7x7_1000", "apriltag_36h11", "6x6_1000", "apriltag_36h10", "apriltag_25h9",
          "aruco_original", "5x5_1000", "apriltag_16h5", "4x4_1000"})
      add({FindDictionary(name), 1, inverted});
  }
  std::ranges::stable_sort(styles, std::greater(), [](const auto& s) { return s.second.size(); });
  return styles;
}

}  // namespace
}  // namespace boresight::board

namespace boresight {

std::vector<ShownBoard> FindShownBoards(const Image& image) {
  constexpr int kLeastSidePx = 32;
  if (std::min(image.width, image.height) < kLeastSidePx) return {};
  board::BoardSurvey survey;
  for (const auto& [style, markers] : board::DecodeEveryStyle(board::GreyImage(image)))
    survey.Add(markers, style);
  for (const board::CheckerGrid& grid : board::FindCheckerGrids(image)) survey.Add(grid);
  return survey.boards();
}

}  // namespace boresight
