#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "core/geometry/plane.h"
#include "core/geometry/polygon.h"
#include "core/geometry/pose.h"
#include "core/sim/random.h"

namespace boresight::sim {

// A cuboid about its centre. From inside, it is a room.
struct Block {
  Pose world_from_block = Pose::Identity();
  Vector3 size_m = Vector3::Ones();
  Vector3 rgb = Vector3::Constant(0.5);
  uint32_t print = 0;  // Unless zero, the seed of a strip of tape and some labels on each face.
  // If given, the block is cut to this outline in its x and y.
  std::optional<Polygon> outline = {};
  // If given, the colour at each x and y, in place of `rgb` and `print`.
  std::function<Vector3(const Vector2& place_m)> picture = {};
  double silent_below = 0;  // Where it is darker than this, it returns no beam.
  // Unless zero, each face has a bold dark band along one side, this far from its edges.
  double band_inset_m = 0;
  // If given, whether a sheet has a hole at each x and y.
  std::function<bool(const Vector2& place_m)> is_open = {};
};

using Scene = std::vector<Block>;

// A floor at z = 0, walls, and furniture that stands further than `clear_m` from the origin.
Scene Hall(Random& random, double clear_m);

Block Cardboard(Random& random, const Pose& world_from_box, const Vector3& size_m);

// A sheet with no thickness, in its plane z = 0.
Block Sheet(const Pose& world_from_sheet, const Polygon& outline, const Vector3& rgb);

// A plane, as a sheet that is larger than any room.
Block Wall(const Plane& plane, const Vector3& rgb);

// The scene, given in frame b, in frame a.
Scene Moved(const Pose& a_from_b, Scene scene);

// A thin post from the floor up to a point.
Block Stand(const Vector3& top);

// A pose for a box at `centre` that shows `viewer` three faces.
Pose CornerTowards(Random& random, const Vector3& centre, const Vector3& viewer);

// Casts rays from one place.
class Viewpoint {
 public:
  Viewpoint(const Scene& scene, const Pose& world_from_sensor);

  // The ray is a unit vector in the sensor's frame.
  struct Hit {
    double range_m = 0;
    double cosine = 0;  // Of the incidence.
    int block = 0;
    int axis = 0;  // Of the face, in the block.
  };
  std::optional<Hit> Cast(const Vector3& ray) const;

  // The colour of what a ray hit, from 0 to 1, before any light falls on it.
  Vector3 Albedo(const Vector3& ray, const Hit& hit) const;

  // Whether what a ray hit is too dark to return a beam.
  bool IsSilent(const Vector3& ray, const Hit& hit) const;

  // The lit colour that a ray meets, from 0 to 1.
  Vector3 Shade(const Vector3& ray) const;

 private:
  struct Placed {
    Block block;
    Pose block_from_sensor;
    Vector3 direction;  // With least_cosine, a cone that holds the block.
    double least_cosine = -1;
  };
  std::vector<Placed> blocks_;
};

}  // namespace boresight::sim
