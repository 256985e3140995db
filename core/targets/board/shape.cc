#include "core/targets/board/shape.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace boresight::board {
namespace {

constexpr double kSameM = 0.0015;

Eigen::AlignedBox2d BoundsOf(const std::vector<Vector2>& points) {
  Eigen::AlignedBox2d bounds;
  for (const Vector2& point : points) bounds.extend(point);
  return bounds;
}

Eigen::AlignedBox2d CheckerBounds(const Pattern& pattern) {
  return {pattern.centre_m - pattern.Size() / 2, pattern.centre_m + pattern.Size() / 2};
}

// A job does not say which of its squares are black, so this is one of the two ways.
std::vector<Print::Patch> CheckerPatches(const Pattern& pattern) {
  std::vector<Print::Patch> patches;
  for (int y = 0; y <= pattern.inner_corners.y(); ++y) {
    for (int x = 0; x <= pattern.inner_corners.x(); ++x) {
      const Vector2 centre_m =
          CheckerBounds(pattern).min() + pattern.square_m * Vector2(x + 0.5, y + 0.5);
      patches.push_back({SquareAbout(centre_m, pattern.square_m), (x + y) % 2 == 0});
    }
  }
  return patches;
}

// The face with its centroid at the origin, so that its symmetries are rotations about the origin.
// Whatever is on it is moved along. The centre of the bounding box would do for a rectangle, but
// not for an equilateral triangle.
Polygon Centred(std::vector<Vector2> vertices_m, std::optional<Pattern>& pattern,
                std::optional<CodeLayout>& codes, Holes& holes) {
  Vector2 shift_m;
  if (vertices_m.empty()) {
    Eigen::AlignedBox2d bounds_m = codes ? codes->bounds_m : CheckerBounds(*pattern);
    for (const Vector2& centre_m : holes.at_m)
      bounds_m.extend(SquareAbout(centre_m, holes.diameter_m));
    shift_m = -bounds_m.center();
    vertices_m = Polygon::Rectangle(bounds_m.sizes()).vertices();
  } else {
    vertices_m = ConvexHull(vertices_m);
    const Vector2 centroid = Polygon(vertices_m).Centroid();
    shift_m = BoundsOf(vertices_m).center() - centroid;
    for (Vector2& vertex : vertices_m) vertex -= centroid;
  }
  if (pattern) pattern->centre_m += shift_m;
  if (codes) codes->Shift(shift_m);
  for (Vector2& centre_m : holes.at_m) centre_m += shift_m;
  return Polygon(vertices_m);
}

// The rotations about z that map one polygon on to another, to the accuracy of a tape measure.
std::vector<Matrix3> TurnsOnTo(const Polygon& from, const Polygon& to) {
  std::vector<Matrix3> turns;
  for (int shift = 0; shift < from.size(); ++shift) {
    const double angle =
        std::atan2(Cross(from.Vertex(0), to.Vertex(shift)), from.Vertex(0).dot(to.Vertex(shift)));
    bool same = true;
    for (int i = 0; i < from.size(); ++i)
      same = same &&
             (Eigen::Rotation2Dd(angle) * from.Vertex(i) - to.Vertex(i + shift)).norm() < kSameM;
    if (same) turns.push_back(RotationFromVector({0, 0, angle}));
  }
  return turns;
}

Matrix3 TurnOver() { return Vector3(1, -1, -1).asDiagonal(); }

}  // namespace

Shape::Shape(const std::vector<Vector2>& vertices_m, std::optional<Pattern> checkers,
             std::optional<CodeLayout> layout, Holes cut)
    : face(Centred(vertices_m, checkers, layout, cut)),
      outlined(!vertices_m.empty()),
      pattern(std::move(checkers)),
      codes(std::move(layout)),
      holes(std::move(cut)),
      symmetries(codes ? std::vector<Matrix3>{Matrix3::Identity()} : TurnsOnTo(face, face)),
      handed(!codes && holes.at_m.empty() && TurnsOnTo(Turned(face, TurnOver()), face).empty()) {
  std::erase_if(symmetries, [&](const Matrix3& turn) {
    return std::ranges::any_of(holes.at_m, [&](const Vector2& centre_m) {
      return BesideHoles(turn.topLeftCorner<2, 2>() * centre_m) > kSameM - holes.diameter_m / 2;
    });
  });
  if (pattern) print = std::make_shared<Print>(CheckerPatches(*pattern));
  if (!codes) return;
  // An inverted print is black as far as its board goes, and for a square's width at least.
  Eigen::AlignedBox2d paper_m(Vector2(codes->bounds_m.min().array() - codes->pitch_m),
                              Vector2(codes->bounds_m.max().array() + codes->pitch_m));
  std::vector<Print::Patch> patches = {
      {paper_m.extend(BoundsOf(face.vertices())), codes->style.inverted}};
  std::ranges::copy(codes->Patches(), std::back_inserter(patches));
  print = std::make_shared<Print>(patches);
}

std::vector<Matrix3> Shape::Faces() const {
  if (!handed) return {Matrix3::Identity()};
  return {Matrix3::Identity(), TurnOver()};
}

Vector2 Shape::Bounds() const { return BoundsOf(face.vertices()).sizes(); }

Eigen::AlignedBox2d Shape::PrintBounds() const {
  return codes ? codes->bounds_m : CheckerBounds(*pattern);
}

double Shape::BesideHoles(const Vector2& place_m) const {
  double least_m2 = 1e12;
  for (const Vector2& centre_m : holes.at_m)
    least_m2 = std::min(least_m2, (place_m - centre_m).squaredNorm());
  return std::sqrt(least_m2) - holes.diameter_m / 2;
}

Shape Shape::Blank() const {
  Shape blank = *this;
  blank.symmetries = TurnsOnTo(face, face);
  return blank;
}

std::vector<Matrix3> Shape::HiddenTurns() const {
  std::vector<Matrix3> turns = TurnsOnTo(face, face);
  turns.resize(turns.size() / symmetries.size());
  return turns;
}

bool Shape::IsLike(const Shape& other) const {
  if (!codes || !other.codes) return false;
  const auto same_place = [](const CodeLayout::Marker& a, const CodeLayout::Marker& b) {
    return a.centre_m == b.centre_m;
  };
  return outlined == other.outlined && face.vertices() == other.face.vertices() &&
         holes.at_m == other.holes.at_m && holes.diameter_m == other.holes.diameter_m &&
         codes->side_m == other.codes->side_m && codes->style == other.codes->style &&
         codes->squares_m == other.codes->squares_m &&
         std::ranges::equal(codes->markers, other.codes->markers, same_place);
}

Polygon Turned(const Polygon& polygon, const Matrix3& turn) {
  std::vector<Vector2> vertices;
  for (const Vector2& vertex : polygon.vertices())
    vertices.emplace_back(turn.topLeftCorner<2, 2>() * vertex);
  if (turn(2, 2) < 0) std::ranges::reverse(vertices);
  return Polygon(vertices);
}

bool SameWayRound(const Shape& shape, const Pose& a, const Pose& b, double within_rad) {
  return (a.translation() - b.translation()).norm() < shape.face.Width() / 2 &&
         std::ranges::any_of(
             shape.symmetries,
             [&](const Matrix3& turn) {
               return VectorFromRotation(turn * a.linear().transpose() * b.linear()).norm() <
                      within_rad;
             });
}

}  // namespace boresight::board
