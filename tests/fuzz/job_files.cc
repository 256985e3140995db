// The reader of job files, in a folder that has one file of each kind for them to name.

#include "base/descriptor.h"
#include "base/error.h"
#include "base/messages.h"
#include "client/job_file/job_file.h"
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

void ReadJob(std::string_view bytes) {
  static const std::filesystem::path path = Furnish();
  std::string text(bytes);
  // No path may leave the folder, in any encoding.
  std::erase_if(text, [](char c) { return c == '/' || c == '\\'; });
  std::string plain = text;
  std::erase(plain, '\0');
  base::WriteFile(path, plain.find("..") == std::string::npos ? text : "");
  const client::JobFile job = client::ReadJobFile(path);
  Ensure(!base::FindMalformedField(job.spec), "a spec can be sent");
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
"targets": {"t": {"kind": "point_pairs", "pairs": "1.pcd", "between": ["a", "c"]}}})"};
}

}  // namespace

std::vector<Target> Targets() { return {{"job_file", Refusing<base::Error>(ReadJob), Seeds}}; }

}  // namespace boresight::fuzz
