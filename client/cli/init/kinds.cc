#include "client/cli/init/kinds.h"

#include <array>

#include "base/error.h"
#include "base/suggest.h"

namespace boresight::cli {
namespace {

constexpr std::array<TargetKind, 14> kKinds = {{
    {.name = "box",
     .targets = R"(  # List every box, even if several are alike.
  box:
    kind: box
    size_m: [FILL_IN, FILL_IN, FILL_IN]  # Its outside edges in metres, in any order.
)",
     .shots = "Each sensor should see three faces of a box that another sensor sees too."},
    {.name = "board",
     .targets = R"(  board:
    kind: board
    size_m: [FILL_IN, FILL_IN]  # A rectangle's sides, in metres.
    # For another convex outline, give its corners in order instead:
    # vertices_m: [[x, y], [x, y], [x, y]]
)",
     .shots = "Stand the board free, on a corner, and tilt it another way in each shot.",
     .can_estimate_intrinsics = true},
    {.name = "checkerboard",
     .targets = R"(  board:
    kind: board
    checkerboard:
      inner_corners: [FILL_IN, FILL_IN]  # Where four squares meet: one fewer than squares, each way.
      square_m: FILL_IN  # A square's side in metres, as measured on the print.
    # The board's own sides make its edges count too:
    # size_m: [width, height]
)",
     .shots = "Stand the board free, and tilt it another way in each shot.",
     .can_estimate_intrinsics = true},
    {.name = "charuco",
     .targets = R"(  # `boresight inspect IMAGE` gives the counts, the dictionary and the ids.
  board:
    kind: board
    charuco:
      squares: [FILL_IN, FILL_IN]  # Across, and down.
      square_m: FILL_IN  # A square's side in metres, as measured on the print.
      marker_m: FILL_IN  # A marker's side.
      dictionary: FILL_IN  # Such as 4x4_250.
      first_id: 0
      # legacy: true  # If the top left square is white, as OpenCV drew some boards before 4.6.
    # size_m: [width, height]
)",
     .shots = "Tilt the board another way in each shot. Part of it may be out of the picture.",
     .can_estimate_intrinsics = true},
    {.name = "aprilgrid",
     .targets = R"(  board:
    kind: board
    aprilgrid:
      tags: [FILL_IN, FILL_IN]  # Kalibr's tagCols and tagRows.
      tag_m: FILL_IN  # A tag's side in metres, as measured on the print: its tagSize.
      spacing: 0.3  # The gap between tags, as a share of tag_m: its tagSpacing.
    # size_m: [width, height]
)",
     .shots = "Tilt the grid another way in each shot. Part of it may be out of the picture.",
     .can_estimate_intrinsics = true},
    {.name = "markers",
     .targets = R"(  # List each board. `boresight inspect IMAGE` gives the dictionary and the ids.
  board:
    kind: board
    size_m: [FILL_IN, FILL_IN]  # Its width and height in metres, with the markers upright.
    markers:
      dictionary: FILL_IN  # Such as apriltag_36h11 or 6x6_250.
      side_m: FILL_IN  # Of a marker's black square.
      at_m:  # Each marker's id, and its centre from the board's: x right, y up.
        FILL_IN: [0, 0]
)",
     .shots = "Spread the boards over the view, near and far."},
    {.name = "holes",
     .targets =
         R"(  # Places are in metres from the board's centre, as the sensors see it: x right, y up.
  board:
    kind: board
    size_m: [FILL_IN, FILL_IN]  # Its width and height.
    holes:
      diameter_m: FILL_IN
      at_m: [[FILL_IN, FILL_IN], [FILL_IN, FILL_IN], [FILL_IN, FILL_IN], [FILL_IN, FILL_IN]]
    markers:
      dictionary: FILL_IN  # `boresight inspect IMAGE` gives it, and the ids.
      side_m: FILL_IN  # Of a marker's black square.
      at_m:  # A line for each marker: its id, and its centre.
        FILL_IN: [FILL_IN, FILL_IN]
)",
     .shots = "Stand the board in three or more places, with room behind its holes."},
    {.name = "control_field",
     .targets = R"(  field:
    kind: control_field
    points: {table}  # A table of the surveyed points: id x y z.
    unit: FILL_IN  # Of that table: m or mm.
    handedness: FILL_IN  # Of its axes: right or left. A surveyor's are often left.
    # The walls are x = 0, y = 0 and z = 0, unless they are given, with normals into the room:
    # walls: [[nx, ny, nz, d_m], [nx, ny, nz, d_m], [nx, ny, nz, d_m]]
)",
     .shots = R"(A range sensor must see the three walls. A camera needs a table `id u v` of points:
#   {file: IMAGE, targets: {field: {points_px: TABLE}}}
# They are rough clicks with the image, and measurements without it.)",
     .range_sensor = "scanner",
     .has_tables = true,
     .can_estimate_intrinsics = true},
    {.name = "laser_spots",
     .targets = "  spots: {{kind: laser_spots}}\n",
     .shots = "In the dark, let the beams fall on a board at another distance in each shot.",
     .range_sensor = "scanner"},
    {.name = "point_pairs",
     .targets = R"(  pairs:
    kind: point_pairs
    pairs: {table}  # A table of points and their pixels: x y z u v, or x y u v for a scanner.
    between: [{between}]
)",
     .shots = "",
     .has_tables = true,
     .can_estimate_intrinsics = true},
    {.name = "body_board",
     .targets = R"(  # standoff_m is from the body to the board's near face, in metres.
  front_board: {{kind: body_board, side: front, standoff_m: FILL_IN}}
  rear_board: {{kind: body_board, side: rear, standoff_m: FILL_IN}}
  left_board: {{kind: body_board, side: left, standoff_m: FILL_IN}}
  right_board: {{kind: body_board, side: right, standoff_m: FILL_IN}}
  # To place several sensors, add a box or a board that they share.

# To put the body frame under the rear axle, give its distance from the rear of the body:
# body: {{rear_overhang_m: metres}}
)",
     .shots = R"(Hold a board upright and parallel to each side. Say which capture shows which:
#   {file: CLOUD, targets: {front_board: {}}})",
     .needs_camera = false},
    {.name = "slit_box",
     .targets = R"(  slits:
    kind: slit_box
    width_m: FILL_IN  # Of its front, across the slits.
    depth_m: FILL_IN  # From its front to the inside of its back.
)",
     .shots = "Set the box at another distance in each shot.",
     .range_sensor = "scanner",
     .evaluates = true},
    {.name = "wall_corners",
     .targets = "  corners: {{kind: wall_corners}}\n",
     .shots = "Both sensors should see where two walls, or a wall and the floor, meet.",
     .range_sensor = "scanner",
     .evaluates = true},
    {.name = "scene",
     .targets = "",
     .shots = "Take about eight places with poles, walls and road paint at several distances."},
}};

}  // namespace

const TargetKind& FindTargetKind(std::string_view name) {
  std::vector<std::string_view> names;
  for (const TargetKind& kind : kKinds) {
    if (kind.name == name) return kind;
    names.push_back(kind.name);
  }
  throw base::Error(v1::ERROR_REASON_INVALID_REQUEST,
                    base::DescribeUnknown("kind of target", name, names));
}

}  // namespace boresight::cli
