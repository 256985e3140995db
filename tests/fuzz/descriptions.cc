// The readers of other tools' descriptions, each with a LiDAR `a` or a camera to place.

#include "base/descriptor.h"
#include "base/error.h"
#include "base/messages.h"
#include "client/exchange/import.h"
#include "client/exchange/write_back.h"
#include "client/job_file/recorded_inputs.h"
#include "tests/fuzz/scratch.h"
#include "tests/fuzz/target.h"

namespace boresight::fuzz {
namespace {

// Whatever was imported can be moved, and the rewritten file then reads as the new poses.
void CheckWriteBack(const exchange::Located& located, const exchange::ImportOptions& options,
                    const v1::Rig& rig) {
  v1::Calibration version;
  version.set_reference(rig.reference());
  const exchange::Transform moved = exchange::FromSix({0.3, -0.2, 0.1, 0.5, -1, 2});
  for (const v1::Sensor& sensor : rig.sensors()) {
    v1::SensorCalibration& measured = (*version.mutable_sensors())[sensor.name()];
    if (sensor.kind() != v1::SENSOR_KIND_CAMERA) continue;
    measured.mutable_intrinsics();
    *measured.mutable_reference_from_sensor() = client::ToPose(moved);
  }
  const exchange::Source source = exchange::ReadSource(located, {});
  double reach_m = 1;  // An angle's rounding grows with it.
  for (const auto& [child, link] : source.frames.links())
    reach_m += exchange::DistanceM({}, {link.parent_from_child.translation_m});
  const exchange::Rewritten written = exchange::WriteBack(source, version, {}, {options.stated});
  Replace(located.path, written.files.at(0).bytes);
  v1::Rig after;
  try {
    after = exchange::ReadImport(located, options, {}).file.rig;
  } catch (const base::Error&) {
    Ensure(false, "a rewritten file can be read");
  }
  const exchange::Transform found =
      Inverse(client::ToTransform(after.sensors(0).nominal_rig_from_sensor())) *
      client::ToTransform(after.sensors(1).nominal_rig_from_sensor());
  Ensure(
      exchange::AngleRad(found, moved) < 1e-5 && exchange::DistanceM(found, moved) < 1e-5 * reach_m,
      "a rewritten file has the new poses");
}

Target Reader(const std::string& format, const std::vector<std::string>& seeds) {
  const auto read = [format](std::string_view bytes) {
    const std::filesystem::path folder = Scratch() / format;
    if (std::filesystem::create_directories(folder)) {
      base::WriteFile(folder / "sensor.json",
                      R"([{"token": "t", "channel": "c", "modality": "camera"}])");
    }
    std::string text(bytes);
    // An include must not leave the folder.
    const bool includes = format == "urdf" && (text.find("include") != std::string::npos ||
                                               text.find('\0') != std::string::npos);
    Replace(folder / "file", includes ? "" : text);
    const bool rewritable = format == "urdf" || format == "autoware";
    exchange::ImportOptions options = {.read = {.image_size = {{64, 48}}}};
    options.read.rectified = text.starts_with("# rectified");
    if (rewritable)
      options.stated.sensors = {{"a", v1::SENSOR_KIND_LIDAR}, {"c", v1::SENSOR_KIND_CAMERA}};
    const exchange::Located located = {format, folder / "file"};
    const v1::Rig rig = exchange::ReadImport(located, options, {}).file.rig;
    Ensure(!rig.sensors().empty() && !base::FindMalformedField(rig), "a rig can be sent");
    if (rewritable) CheckWriteBack(located, options, rig);
  };
  return {format, Refusing<base::Error>(read), [seeds] { return seeds; }};
}

}  // namespace

std::vector<Target> Targets() {
  const std::string legend =
      R"(# boresight-sensor: {"name": "a", "kind": "lidar", "frame": "a", "reference": true}
# boresight-sensor: {"name": "c", "kind": "camera", "frame": "c", )"
      R"("frame_from_sensor": [0, 0, 0, -0.5, 0.5, -0.5, 0.5], "intrinsics": {"width": 4, "height": 3}}
)";
  return {
      Reader(
          "urdf",
          {R"(<robot><joint name="j" type="fixed"><parent link="a"/><child link="c"/>
<origin xyz="1 2 3"/></joint><joint name="k" type="fixed"><parent link="c"/><child link="c_optical"/>
</joint></robot>)",
           R"xml(<robot><xacro:arg name="on" default="1"/><xacro:property name="q" value="${-pi/2}"/>
<xacro:macro name="m" params="n up:=^|0.1 *o"><joint name="${n}" type="fixed"><parent link="b"/>
<child link="${n}"/><xacro:insert_block name="o"/></joint><joint name="k" type="fixed"><parent link="${n}"/>
<child link="${n}_optical"/><origin xyz="0 0 ${up}" rpy="${q} 0 ${radians(-(45 + 45))}"/></joint></xacro:macro>
<xacro:if value="$(arg on)"><xacro:m n="c"><origin rpy='0 0 1' xyz='1 0 0'/></xacro:m></xacro:if>
<xacro:VLP-16 parent="b" name="a"><origin xyz="0 0 2"/></xacro:VLP-16></robot>)xml",
           R"xml(<robot><xacro:property name="up"><origin xyz="0 0 ${h * 2}"/></xacro:property>
<xacro:macro name="m" params="**all t='a b'"><xacro:property name="h" value="0.5" scope="parent"/>
<xacro:insert_block name="all"/></xacro:macro><xacro:m><all><joint name="j" type="fixed">
<parent link="b"/><child link="a"/><xacro:insert_block name="up"/></joint></all></xacro:m>
<xacro:unless value="false"><joint name="k" type="fixed"><parent link="b"/><child link="c_optical"/>
</joint></xacro:unless><joint name="w" type="revolute"><parent link="b"/><child link="w"/></joint>
</robot>)xml"}),
      Reader("autoware", {R"(kit:
  a: {x: 0, y: 0, z: &z 1, roll: 0, pitch: 0, yaw: *z}
  c/camera_link:
    x: "0.5"
    y: 0.0 # left
    z: -1e-2
    roll: 0
    pitch: 0.3
    yaw: 3.1
)"}),
      Reader("apollo", {legend + R"(---
header: {frame_id: a}
child_frame_id: c
transform:
  translation: {x: 1, y: 0, z: 0}
  rotation: {x: 0, y: 0, z: 0.6, w: 0.8}
)"}),
      Reader("kitti", {R"(calib_time: 09-Jan-2012 13:57:47
S_00: 64 48
K_00: 50 0 32 0 50 24 0 0 1
D_00: -0.1 0 0 0 0
R_00: 1 0 0 0 1 0 0 0 1
T_00: 0 0 0
R: 0 -1 0 0 0 -1 1 0 0
T: 0 -0.08 -0.27
)",
                       R"(# rectified
S_rect_00: 64 48
R_rect_00: 1 0 0 0 1 0 0 0 1
P_rect_00: 50 0 32 0 0 50 24 0 0 0 1 0
S_rect_01: 64 48
P_rect_01: 50 0 32 -25 0 50 24 0 0 0 1 0
)"}),
      Reader("kalibr", {R"(cam0:
  intrinsics: [50, 50, 32, 24]
  T_cam_imu: [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]
cam1:
  T_cn_cnm1: [[0, -1, 0, 0.5], [1, 0, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]
)"}),
      Reader("nuscenes", {R"([{"sensor_token": "t", "translation": [1, 0, 1],
"rotation": [0.5, -0.5, 0.5, -0.5], "camera_intrinsic": [[50, 0, 32], [0, 50, 24], [0, 0, 1]]}])"}),
      Reader("ros2", {"ros2 run tf2_ros static_transform_publisher --x 1 --qz 0.6 --qw 0.8 \\\n"
                      "  --frame-id 'a' --child-frame-id c &\n" +
                      legend}),
      Reader("opencv", {R"(%YAML:1.0
---
parent: "a"
sensors:
  c:
    name: "c"
    parent_from_sensor: !!opencv-matrix
      data: [0, -1, 0, 0.5, 1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]
    camera_matrix: {}
)"})};
}

}  // namespace boresight::fuzz
