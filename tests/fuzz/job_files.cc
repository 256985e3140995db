// The readers of job files, in a folder that has one file of each kind for them to name.

#include "base/descriptor.h"
#include "base/error.h"
#include "base/messages.h"
#include "client/job_file/job_file.h"
#include "client/job_file/more_shots.h"
#include "tests/fuzz/scratch.h"
#include "tests/fuzz/target.h"
#include "tests/recording/bag_writer.h"

namespace boresight::fuzz {
namespace {

std::filesystem::path Furnish() {
  for (const char* name : {"1.pcd", "2.pcd", "1.png", "2.png", "lens.yaml"})
    base::WriteFile(Scratch() / name, name);
  base::WriteFile(
      Scratch() / "van.urdf",
      "<robot><joint name='j' type='fixed'><parent link='a'/><child link='b'/></joint></robot>");
  const test::Driver driver = {.frame = "a"};
  const auto bag = test::BagWriter::Open(Scratch(), {"run.bag", "none"});
  bag->Write("tf_static", 0, driver.Transforms({{"a", "b", {}, ""}}));
  bag->Write("info", 0, driver.Info({48, 64, "", {}, {50, 0, 32, 0, 50, 24}}));
  for (int second = 0; second < 3; ++second)
    bag->Write("scan", second, driver.Scan({0, 0.1F, 0, 9, {1, 2, 3}}));
  bag->Close();
  return Scratch() / "job.yaml";
}

// A comment at the top says which command reads it.
std::optional<std::string> FaultOfReading(std::string_view text,
                                          const std::filesystem::path& path) {
  using base::FindMalformedField;
  if (text.starts_with("# rig")) return FindMalformedField(client::ReadRigFile(path).rig);
  if (text.starts_with("# station"))
    return FindMalformedField(client::ReadStationFile(path).station);
  if (!text.starts_with("# add")) return FindMalformedField(client::ReadJobFile(path).spec);
  v1::Job job;
  v1::Sensor& sensor = *job.mutable_spec()->add_sensors();
  sensor.set_name("bumper");
  sensor.set_kind(v1::SENSOR_KIND_SCANNER);
  return FindMalformedField(client::ReadMoreShots(path, job).request);
}

void ReadJob(std::string_view bytes) {
  static const std::filesystem::path path = Furnish();
  std::string text(bytes);
  // No path may leave the folder, in any encoding.
  std::erase_if(text, [](char c) { return c == '/' || c == '\\'; });
  std::string plain = text;
  std::erase(plain, '\0');
  Replace(path, plain.find("..") == std::string::npos ? text : "");
  Ensure(!FaultOfReading(text, path), "what was read can be sent");
}

std::vector<std::string> Seeds() {
  return {R"(vehicle: van
reference: roof
tolerance: {translation_m: 0.03, rotation_deg: 0.5}
sensors:
  roof: {kind: lidar, range_noise_m: 0.02}
  front:
    kind: camera
    intrinsics: {width: 64, height: 48, fx: 50, fy: 51, cx: 32, cy: 24, distortion: [0, 1e-2]}
    nominal: {xyz_m: [2, 0, -1], rpy_deg: [-90, 0, -90]}
  back: {kind: camera, intrinsics: {file: lens.yaml, camera: cam1, rectified: true}}
targets:
  crate: &box {kind: box, size_m: [0.8, 0.6, 0.45]}
  other: *box
  chess: {kind: board, checkerboard: {inner_corners: [7, 5], square_m: 0.1}}
shots:
  - roof: {file: "*.pcd", targets: {crate: {crop_m: {min: [2, -1, -1], max: [4, 1, 1]}}}}
    front: {targets: {crate: {corners_px: [[8, 4], [5.5, 3]]}}}
sequence: {roof: "*.pcd", front: "*.png"}
)",
          R"(sensors:
  bumper: {kind: scanner}
  front: {kind: camera, intrinsics: {topic: info}, nominal: {frame: b, optical: false}}
station: bay
nominals: {topic: tf_static, base: a}
recording:
  - {file: run.bag, topics: {bumper: {topic: scan, frames: 2}}, still_s: 1, max_shots: 3}
  - {file: run.bag, topics: {bumper: scan}, at_s: [0, 1]}
  - {file: run.bag, topics: {bumper: scan}, every_s: 1, from_s: 0, to_s: 2}
)",
          R"({"sensors": {"a": {"kind": "scanner"}, "c": {"kind": "camera", "nominal": "none"}},
"nominals": {"urdf": "van.urdf"}, "changed": ["c"], "retired": ["d"],
"targets": {"t": {"kind": "point_pairs", "pairs": "1.pcd", "between": ["a", "c"]}}})",
          R"(# station
station: bay
stopping_place: {xyz_m: [0, 0, 0], rpy_deg: [0, 0, 90], play_m: [0.1, 0.2], play_deg: 2}
targets:
  a: {kind: board, fixed: true, pose: {xyz_m: [4, 0, 1], rpy_deg: [90, 0, -90]}, size_m: [1, 1],
      charuco: {squares: [5, 7], square_m: 0.1, marker_m: 0.07, dictionary: 4x4_50, first_id: 3,
                legacy: true, inverted: false, offset_m: [0, 0.1]}}
  b: {kind: board, aprilgrid: {tags: [6, 6], tag_m: 0.08, spacing: 0.3, first_id: 36, turned: true}}
  c: {kind: board, vertices_m: [[0, 0], [1, 0], [0, 1]], holes: {diameter_m: 0.2, at_m: [[0.3, 0.3]]},
      markers: {dictionary: 6x6_250, side_m: 0.2, at_m: {1: [0, 0], 2: [0.5, 0]}}}
  d: {kind: control_field, points: 1.pcd, unit: mm, handedness: left, walls: [[1, 0, 0, 2]]}
  e: {kind: body_board, side: rear, standoff_m: 0.1, size_m: [1, 1]}
  f: {kind: slit_box, width_m: 0.4, depth_m: 0.3}
)",
          R"(# rig
model: van
units: {c: "0042"}
nominals: {urdf: van.urdf, base: a}
body: {rear_overhang_m: 1, straight_run: {floor: [f], reference_xy_m: [1, 0]}}
sensors:
  a: {kind: lidar, origin_frame: b, serial: L1, tolerance: {rotation_deg: 0.2}}
  b: {kind: lidar, origin_m: [0, 0, 0.04], nominal: {xyz_m: [1, 0, 0], rpy_deg: [0, 0, 0]}}
  c: {kind: camera, intrinsics: {model: fisheye, refine: true}, nominal: {frame: b, optical: true}}
)",
          R"(sensors: {bumper: {kind: scanner}}
scene: true
moving: true
full_resolution: true
stopping_place: false
exclude: [1]
shots: [{bumper: lost.pcd}, {bumper: 1.pcd}]
recording: {file: run.bag, topics: {bumper: scan}, every_s: 1}
)",
          R"(# add
sensors: {bumper: {kind: scanner}}
reference: bumper
moving: false
targets: {w: {kind: wall_corners}, s: {kind: laser_spots}}
shots: [{bumper: {file: 1.pcd, targets: {w: {points_px: 2.pcd}}}}]
recording: {file: run.bag, topics: {bumper: scan}, at_s: [1]}
)"};
}

}  // namespace

std::vector<Target> Targets() { return {{"job_file", Refusing<base::Error>(ReadJob), Seeds}}; }

}  // namespace boresight::fuzz
