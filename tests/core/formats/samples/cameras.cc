#include <fmt/format.h>

#include "tests/core/formats/samples/samples.h"

namespace boresight::samples {
namespace {

constexpr const char* kRos = R"(image_width: 640
image_height: 480
camera_name: front
camera_matrix:
  rows: 3
  cols: 3
  data: [500.5, 0, 321.5, 0, 501.5, 239.25, 0, 0, 1]
distortion_model: plumb_bob
distortion_coefficients:
  rows: 1
  cols: 5
  data: [-0.25, 0.125, 0.001, -0.002, 0.01]
projection_matrix:
  rows: 3
  cols: 4
  data: [450.5, 0, 318, -45, 0, 451.5, 241, 0, 0, 0, 1, 0]
)";

constexpr const char* kRos1Echo = R"(header:
  seq: 7
  stamp: {secs: 1, nsecs: 0}
  frame_id: "front"
height: 480
width: 640
distortion_model: "plumb_bob"
D: [-0.25, 0.125, 0.001, -0.002, 0.01]
K: [500.5, 0.0, 321.5, 0.0, 501.5, 239.25, 0.0, 0.0, 1.0]
P: [450.5, 0.0, 318.0, -45.0, 0.0, 451.5, 241.0, 0.0, 0.0, 0.0, 1.0, 0.0]
binning_x: 0
binning_y: 0
roi: {x_offset: 0, y_offset: 0, height: 0, width: 0, do_rectify: False}
---
)";

constexpr const char* kRos2Echo =
    "header:\n  frame_id: front\nheight: 480\nwidth: 640\ndistortion_model: plumb_bob\n"
    "d:\n- -0.25\n- 0.125\n- 0.001\n- -0.002\n- 0.01\n"
    "k:\n- 500.5\n- 0.0\n- 321.5\n- 0.0\n- 501.5\n- 239.25\n- 0.0\n- 0.0\n- 1.0\n---\n";

constexpr const char* kOst = R"(# oST version 5.0 parameters

[image]

width
640

height
480

[stereo/{}]

camera matrix
{} 0.0 321.5
0.0 501.5 239.25
0.0 0.0 1.0

distortion
-0.25 0.125 0.001 -0.002 0.01

projection
450.5 0.0 318.0 -45.0
0.0 451.5 241.0 0.0
0.0 0.0 1.0 0.0
)";

constexpr const char* kOpenCvYaml = R"(%YAML:1.0
ImageSize: [ 640, 480 ]
CameraMat: !!opencv-matrix
   rows: 3
   cols: 3
   dt: d
   data: [ 5.005e+02, 0., 321.5, 0.,
       501.5, 239.25, 0., 0., 1. ]
DistCoeff: !!opencv-matrix
   rows: 5
   cols: 1
   dt: d
   data: [ -0.25, 0.125, 1.e-03, -0.002, 0.01 ]
)";

constexpr const char* kOpenCvStereo = R"(%YAML:1.0
---
M1: !!opencv-matrix {data: [ 700., 0., 321.5, 0., 701., 239.25, 0., 0., 1. ]}
D1: !!opencv-matrix {data: [ 0.5, 0., 0., 0., 0. ]}
M2: !!opencv-matrix {data: [ 500.5, 0., 321.5, 0., 501.5, 239.25, 0., 0., 1. ]}
D2: !!opencv-matrix {data: [ -0.25, 0.125, 0.001, -0.002, 0.01 ]}
)";

constexpr const char* kOpenCvXml = R"(<?xml version="1.0"?>
<opencv_storage>
<image_Width>640</image_Width>
<image_Height>480</image_Height>
<!-- flags: none -->
<fisheye_model>1</fisheye_model>
<Camera_Matrix type_id="opencv-matrix"><rows>3</rows><cols>3</cols><dt>d</dt>
  <data>
    500.5 0. 321.5 0. 501.5 239.25 0. 0.
    1.</data></Camera_Matrix>
<Distortion_Coefficients type_id="opencv-matrix"><rows>4</rows><cols>1</cols><dt>d</dt>
  <data>-0.25 0.125 0.001 -0.002</data></Distortion_Coefficients>
</opencv_storage>
)";

constexpr const char* kJson = R"({
	// OpenCV writes comments.
	"img_size": [640, 480],
	"mtx": [[500.5, 0, 321.5], [0, 501.5, 239.25], [0, 0, 1]],
	"dist": {"type_id": "opencv-matrix", "data": [-0.25, 0.125, 0.001, -0.002, 0.01]}
}
)";

constexpr const char* kKittiRaw = R"(calib_time: 01-Jan-2020 10:00:00
S_02: 6.4e+02 4.8e+02
K_02: 500.5 0 321.5 0 501.5 239.25 0 0 1
D_02: -0.25 0.125 0.001 -0.002 0.01
S_rect_02: 600 400
P_rect_02: 450.5 0 318 -45 0 451.5 241 0.2 0 0 1 0.003
)";

constexpr const char* kKittiObject = R"(P0: 700 0 318 0 0 700 241 0 0 0 1 0
P2: 500.5 0 321.5 44.8 0 501.5 239.25 0.2 0 0 1 0.003
R0_rect: 1 0 0 0 1 0 0 0 1
)";

constexpr const char* kOcamCalib = R"(# direct (ocam_model.ss)
3 -3.005e+02 0 1.0e-03
# inverse
2 400 200
# centre, affine terms and size
239.25 321.5
0.999 0.002 -0.001
480 640
)";

constexpr const char* kMatlab =
    R"({"FocalLength":[500.5,501.5],"PrincipalPoint":[322.5,240.25],"ImageSize":[480,640],)"
    R"("RadialDistortion":[-0.25,0.125,0.01],"TangentialDistortion":[0.001,-0.002],"Skew":0})";

constexpr const char* kMatlabStereo = R"({"CameraParameters2": {
  "RadialDistortion": [-0.25, 0.125], "TangentialDistortion": [0.001, -0.002], "ImageSize": [],
  "IntrinsicMatrix": [[500.5, 0, 0], [0, 501.5, 0], [322.5, 240.25, 1]]}}
)";

constexpr const char* kColmap = R"(# Camera list with one line of data per camera:
#   CAMERA_ID, MODEL, WIDTH, HEIGHT, PARAMS[]
2 OPENCV 640 480 500.5 501.5 322 239.75 -0.25 0.125 0.001 -0.002
3 OPENCV_FISHEYE 640 480 500.5 501.5 322 239.75 -0.25 0.125 0.001 -0.002
1 FOV 640 480 500 500 320 240 0.9
)";

std::string Vikit(std::string_view model, std::string_view prefix, int first) {
  return fmt::format(
      "cam_model: {0}\ncam_width: 640\ncam_height: 480\nscale: 0.5\ncam_fx: 500.5\ncam_fy: 501.5\n"
      "cam_cx: 321.5\ncam_cy: 239.25\n{1}{2}: -0.25\n{1}{3}: 0.125\n{1}{4}: 0.001\n{1}{5}: "
      "-0.002\n",
      model, prefix, first, first + 1, first + 2, first + 3);
}

Intrinsics Lens(const std::string& model, const std::vector<double>& distortion, int width = 640) {
  return {model, width, width * 3 / 4, 500.5, 501.5, 321.5, 239.25, distortion};
}

std::string Camchain(std::string_view model, std::string_view leading,
                     std::string_view distortion) {
  constexpr const char* kCamera =
      "{}:\n  T_cn_cnm1:\n  - [1, 0, 0, 0]\n  - [0, 1, 0, 0]\n  camera_model: {}\n"
      "  intrinsics: [{}500.5, 501.5, 321.5, 239.25]\n  distortion_model: {}\n"
      "  distortion_coeffs: [{}]\n  resolution: [640, 480]\n  rostopic: /{}/image\n";
  return fmt::format(kCamera, "cam0", "pinhole", "", "none", "", "left") +
         fmt::format(kCamera, "cam1", model, leading, distortion,
                     distortion == "none" ? "" : "-0.25, 0.125, 0.001, -0.002", "right");
}

// Rays that fan out evenly, so that only the table's size is worth comparing.
std::string Rays() {
  std::string text = "u v ox oy oz dx dy dz\n";
  for (int i = 0; i < 16; ++i)
    text +=
        fmt::format("{} {} 0 0 0 {} {} 4.0\n", 213 * (i % 4), 160 * (i / 4), i % 4 - 2, i / 4 - 2);
  return text;
}

}  // namespace

std::vector<CameraFile> CameraFiles() {
  const std::vector<double> four = {-0.25, 0.125, 0.001, -0.002};
  const std::vector<double> five = {-0.25, 0.125, 0.001, -0.002, 0.01};
  const std::string echo = kRos1Echo;
  return {
      {"YAML", "ros", kRos, "", Lens("plumb_bob", five)},
      {"YAML", "ros1_echo", echo + echo + echo.substr(0, 150), "", Lens("plumb_bob", five)},
      {"YAML", "ros2_echo", kRos2Echo, "", Lens("plumb_bob", five)},
      {"ost.txt", "ost", fmt::format(kOst, "left", 700) + fmt::format(kOst, "right", 500.5),
       "stereo/right", Lens("pinhole", five)},
      {"YAML", "opencv", kOpenCvYaml, "", Lens("pinhole", five)},
      {"YAML", "opencv_stereo", kOpenCvStereo, "2", Lens("pinhole", five, 0)},
      {"XML", "opencv_xml", kOpenCvXml, "", Lens("fisheye", four)},
      {"JSON", "opencv_json", kJson, "", Lens("pinhole", five)},
      {"YAML", "kalibr_radtan", Camchain("pinhole", "", "radtan"), "cam1", Lens("pinhole", four)},
      {"YAML", "kalibr_equi", Camchain("pinhole", "", "equidistant"), "/right/image",
       Lens("fisheye", four)},
      {"YAML", "kalibr_omni", Camchain("omni", "0.9, ", "radtan"), "cam1",
       Lens("omni", {0.9, -0.25, 0.125, 0.001, -0.002})},
      {"YAML", "kalibr_ds", Camchain("ds", "-0.2, 0.6, ", "none"), "cam1",
       Lens("double_sphere", {-0.2, 0.6})},
      {"YAML", "kalibr_eucm", Camchain("eucm", "0.6, 1.1, ", "none"), "cam1",
       Lens("eucm", {0.6, 1.1})},
      {"KITTI", "kitti_raw", kKittiRaw, "image_02", Lens("pinhole", five)},
      {"KITTI", "kitti_object", kKittiObject, "P2", Lens("pinhole", {}, 0)},
      {"OCamCalib",
       "ocamcalib",
       kOcamCalib,
       "",
       {"scaramuzza",
        640,
        480,
        300.5,
        300.5,
        321.5,
        239.25,
        {0.999, 0.002, -0.001, -300.5, 0, 0.001}}},
      {"JSON", "matlab", kMatlab, "", Lens("pinhole", five)},
      {"JSON", "matlab_stereo", kMatlabStereo, "CameraParameters2", Lens("pinhole", four, 0)},
      {"COLMAP", "colmap", kColmap, "2", Lens("pinhole", four)},
      {"COLMAP", "colmap_fisheye", kColmap, "3", Lens("fisheye", four)},
      {"YAML", "vikit", Vikit("Pinhole", "cam_d", 0), "", Lens("pinhole", four)},
      {"YAML", "vikit_fisheye", Vikit("EquidistantCamera", "k", 1), "", Lens("fisheye", four)},
      {"ray table", "rays", Rays(), "", {"ray_table", 640, 481}},
  };
}

}  // namespace boresight::samples
