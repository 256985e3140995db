// The formats that hold poses, each read back as its consumer reads it.

#include <urdf_parser/urdf_parser.h>

#include <cstdlib>
#include <map>
#include <set>
#include <sstream>

#include "tests/core/exports/rig.h"
#include "tests/support/temp_dir.h"

namespace boresight::exports {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Key;
using testing::Not;
using testing::UnorderedElementsAre;

struct Tree {
  std::string parent;
  std::map<std::string, Pose> children;
};

Vector3 Xyz(const YAML::Node& node) {
  return {node["x"].as<double>(), node["y"].as<double>(), node["z"].as<double>()};
}

class PoseFormats : public Exports, public testing::WithParamInterface<std::string> {
 protected:
  // A shell runs it, with a `ros2` that prints what it is given.
  Tree ReadRos2(const std::string& script) const {
    dir.Write("run.sh", "ros2() { IFS='|'; printf '%s\\n' \"$*\"; }\n" + script);
    const std::string out = dir / "out";
    EXPECT_EQ(std::system(("cd " + dir.path().string() + " && sh run.sh >>out 2>&1").c_str()), 0);
    Tree tree;
    std::istringstream lines(base::ReadFile(out));
    std::filesystem::remove(out);
    EXPECT_EQ(test::CountFiles(dir.path()), 1);
    const std::string start = "run|tf2_ros|static_transform_publisher|";
    for (std::string line; std::getline(lines, line);) {
      EXPECT_THAT(line, testing::StartsWith(start));
      std::istringstream words(line.substr(start.size()));
      std::map<std::string, std::string> flags;
      for (std::string flag; std::getline(words, flag, '|');) std::getline(words, flags[flag], '|');
      EXPECT_EQ(flags.size(), 9);
      const auto at = [&](const char* flag) { return std::stod(flags.at(flag)); };
      tree.parent = flags.at("--frame-id");
      tree.children[flags.at("--child-frame-id")] = FromXyzw(
          {at("--x"), at("--y"), at("--z")}, at("--qx"), at("--qy"), at("--qz"), at("--qw"));
    }
    return tree;
  }

  static Tree ReadUrdf(const std::string& text) {
    const auto model = urdf::parseURDF(text);
    if (!model) throw std::runtime_error("urdfdom refuses\n" + text);
    Tree tree = {model->getRoot()->name, {}};
    for (const auto& joint : model->getRoot()->child_joints) {
      EXPECT_EQ(joint->type, urdf::Joint::FIXED);
      const auto& [t, q] = joint->parent_to_joint_origin_transform;
      tree.children[joint->child_link_name] = FromXyzw({t.x, t.y, t.z}, q.x, q.y, q.z, q.w);
    }
    return tree;
  }

  // With the optical frames that Autoware hangs below its cameras.
  Tree ReadAutoware(const std::string& text) const {
    const auto optical = [&](const std::string& name) {
      Matrix3 link_from_optical;
      link_from_optical << 0, 0, 1, -1, 0, 0, 0, -1, 0;
      const auto sensor = std::ranges::find(rig.sensors, name, &Sensor::name);
      const bool is_camera = sensor != rig.sensors.end() && sensor->intrinsics;
      return is_camera ? MakePose(link_from_optical, Vector3::Zero()) : Pose::Identity();
    };
    const YAML::Node top = YAML::Load(text);
    EXPECT_EQ(top.size(), 1);
    Tree tree = {top.begin()->first.as<std::string>(), {}};
    for (const auto& child : top[tree.parent]) {
      const YAML::Node at = child.second;
      const auto name = child.first.as<std::string>();
      tree.children[name] = optical(tree.parent).inverse() * Eigen::Translation3d(Xyz(at)) *
                            Eigen::AngleAxisd(at["yaw"].as<double>(), Vector3::UnitZ()) *
                            Eigen::AngleAxisd(at["pitch"].as<double>(), Vector3::UnitY()) *
                            Eigen::AngleAxisd(at["roll"].as<double>(), Vector3::UnitX()) *
                            optical(name);
    }
    return tree;
  }

  // In the body frame's axes, since novatel's are right, forward and up.
  static Tree ReadApollo(const std::vector<File>& files) {
    Matrix3 body_from_novatel;
    body_from_novatel << 0, 1, 0, -1, 0, 0, 0, 0, 1;
    Tree tree;
    std::set<std::string> names;
    for (const File& file : files) {
      EXPECT_THAT(file.name, testing::MatchesRegex("[A-Za-z_][-A-Za-z0-9_]*\\.yaml"));
      EXPECT_TRUE(names.insert(file.name).second) << file.name;
      const YAML::Node top = YAML::Load(file.text);
      const YAML::Node rotation = top["transform"]["rotation"];
      const Vector3 q = Xyz(rotation);
      tree.parent = top["header"]["frame_id"].as<std::string>();
      tree.children[top["child_frame_id"].as<std::string>()] = FromXyzw(
          Xyz(top["transform"]["translation"]), q.x(), q.y(), q.z(), rotation["w"].as<double>());
      if (tree.parent == "novatel")
        tree.children[top["child_frame_id"].as<std::string>()].prerotate(body_from_novatel);
    }
    return tree;
  }

  Tree Read(Frame frame = Frame::kReference) const {
    if (GetParam() == "ros2") return ReadRos2(Text("ros2", frame));
    if (GetParam() == "urdf") return ReadUrdf(Text("urdf", frame));
    if (GetParam() == "autoware") return ReadAutoware(Text("autoware", frame));
    return ReadApollo(Written("apollo", frame).files);
  }

  static std::string BodyFrame() { return GetParam() == "apollo" ? "novatel" : "base_link"; }

  void ExpectTrue(const std::string& parent, Frame frame = Frame::kReference) {
    const Tree tree = Read(frame);
    EXPECT_EQ(tree.parent, parent);
    EXPECT_EQ(tree.children.size(), rig.sensors.size() - (frame == Frame::kBody ? 0 : 1));
    for (const auto& [name, pose] : tree.children)
      EXPECT_TRUE(Same(pose, Truth(name, frame))) << name;
  }

  test::TempDir dir;
};

TEST_P(PoseFormats, GiveTheKnownVector) {
  const Pose pose = Read().children.at("side");
  EXPECT_LT((pose * Vector3::UnitX() - Vector3(1.936293364, 2.289629478, 3.198669331)).norm(),
            1e-9);
  const Eigen::Quaterniond known(0.981856173, 0.064071348, -0.091157549, 0.153439302);
  EXPECT_LT((Eigen::Quaterniond(pose.linear()).coeffs() - known.coeffs()).norm(), 1e-9);
}

TEST_P(PoseFormats, HangEverySensorFromTheReferenceOrTheBody) {
  ExpectTrue("roof");
  ExpectTrue(BodyFrame(), Frame::kBody);
  MakeReference("left");
  ExpectTrue("left");
  ExpectTrue(BodyFrame(), Frame::kBody);
}

TEST_P(PoseFormats, HoldAtAndNearGimbalLock) {
  for (const double sign : {-1, 1}) {
    for (const double short_rad : {0.0, 1e-12, 2e-9, 1e-7, 1e-3}) {
      Named("side").reference_from_sensor =
          PoseFromXyzRpy({1, 2, 3}, {0.7, sign * (Radians(90) - short_rad), -2.2});
      EXPECT_TRUE(PoseNear(Read().children.at("side"), Truth("side"), 1e-10, 1e-7)) << short_rad;
    }
  }
}

TEST_P(PoseFormats, MakeNamesSafeAndDistinctAndSaySo) {
  rig.vehicle = "--> <van> & \"co\" $(touch x)";
  rig.sensors.resize(1);
  const std::vector<std::string> names = {
      "a b", "a_b", "a'b", "$(touch y);`z`", "<!-- & -->", "--x", "base_link", "null", "0x10",
      "A_b", "前",  "后",  "/cam/1",         "e\uffff"};
  for (const std::string& name : names)
    rig.sensors.push_back({name, PoseFromXyzRpy({0.1 * std::ssize(rig.sensors), 0, 0}, {0, 0, 1})});
  const Tree tree = Read(Frame::kBody);
  EXPECT_EQ(tree.parent, BodyFrame());
  ASSERT_THAT(tree.children,
              UnorderedElementsAre(Key("roof"), Key("a_b_2"), Key("a_b"), Key("a_b_3"),
                                   Key("__touch_y___z_"), Key("__--___--_"), Key("_-x"),
                                   Key("base_link_2"), Key("null"), Key("0x10"), Key("A_b"),
                                   Key("前"), Key("后"), Key("cam/1"), Key("e_")));
  EXPECT_TRUE(Same(tree.children.at("a_b"), Truth("a_b", Frame::kBody)));
  EXPECT_TRUE(Same(tree.children.at("a_b_2"), Truth("a b", Frame::kBody)));
  const Export written = Written(GetParam(), Frame::kBody);
  EXPECT_THAT(written.notes, Notes("'a b' is called 'a_b_2'"));
  EXPECT_THAT(written.notes, Not(Notes("'a_b' is called")));
}

TEST_P(PoseFormats, SayWhatTheyLackInTheFileToo) {
  rig.cautions = {"Not active."};
  Named("side").range_offset_m = 0.042;
  const Export written = Written(GetParam());
  EXPECT_EQ(written.notes.at(0), "Not active.");
  for (const char* part : {"'side' has a range offset of +0.0420 m",
                           "intrinsics of 'front', 'left', 'rear'", "body frame is left out"}) {
    EXPECT_THAT(written.notes, Notes(part));
    EXPECT_THAT(written.files.back().text, HasSubstr(part));
  }
}

TEST_P(PoseFormats, RefuseWhatIsNotThere) {
  rig.sensors.resize(1);
  EXPECT_THAT(Read(Frame::kBody).children, ElementsAre(Key("roof")));
  EXPECT_THAT([&] { Read(); }, Refuses("no sensor but its reference"));
  rig.body.reset();
  EXPECT_THAT([&] { Read(Frame::kBody); }, Refuses("no body frame", "body_board"));
}

TEST_P(PoseFormats, HangFromTheDescribedBaseWithoutABody) {
  EXPECT_THAT([&] { Read(Frame::kDescribedBase); }, Refuses("no description", "Import"));
  rig.body.reset();
  Describe();
  const Tree tree = Read(Frame::kDescribedBase);
  EXPECT_EQ(tree.parent, BodyFrame());
  for (const Sensor& sensor : rig.sensors)
    EXPECT_TRUE(Same(tree.children.at(sensor.name), base_from_roof * Truth(sensor.name)));
  EXPECT_THAT(Written(GetParam(), Frame::kDescribedBase).notes, Notes("was not measured"));
  EXPECT_EQ(Read().parent, "roof");
}

using DescribedNames = PoseFormats;

TEST_F(DescribedNames, AreOfTheDescribedFrames) {
  Describe();
  const Options described = {.described_names = true};
  const Tree urdf = ReadUrdf(WriteWith(rig, "urdf", described).files.at(0).text);
  EXPECT_EQ(urdf.parent, "velodyne_top");
  EXPECT_TRUE(Same(urdf.children.at("camera0/camera_optical_link"), Truth("front")));
  EXPECT_TRUE(Same(urdf.children.at("left_link") * link_from_optical, Truth("left")));
  EXPECT_TRUE(Same(urdf.children.at("rear"), Truth("rear")));

  // Apollo's cameras are optical, which left_link is not.
  const Export apollo = WriteWith(rig, "apollo", described);
  EXPECT_TRUE(Same(ReadApollo(apollo.files).children.at("left"), Truth("left")));
  EXPECT_THAT(apollo.notes, Notes("'left_link' has other axes"));
  EXPECT_THAT(apollo.notes, Notes("description lacks 'rear'"));
}

TEST_F(Exports, AStockKitGetsEveryEntryAndItsLidarsFeet) {
  Describe();
  const Pose base_from_kit = PoseFromXyzRpy({0.9, 0, 2}, {0, 0.015, -0.03});
  const Pose kit_from_gnss = PoseFromXyzRpy({-0.1, 0, -0.2}, {0, 0, 0});
  rig.description->kit = {{"base_link", "sensor_kit_base_link", base_from_kit},
                          {"base_link", "left_link"},
                          {"sensor_kit_base_link", "gnss_link", kit_from_gnss},
                          {"sensor_kit_base_link", "velodyne_top_base_link"}};
  const Export written = WriteWith(rig, "autoware", {.described_names = true});
  ASSERT_EQ(written.files.size(), 2);
  EXPECT_EQ(written.files[0].name, "sensor_kit_calibration.yaml");
  EXPECT_EQ(written.files[1].name, "sensors_calibration.yaml");
  const auto entry = [&](int file, const char* child) {
    const YAML::Node at = YAML::Load(
        written.files[file].text)[file == 0 ? "sensor_kit_base_link" : "base_link"][child];
    return PoseFromXyzRpy(
        Xyz(at), {at["roll"].as<double>(), at["pitch"].as<double>(), at["yaw"].as<double>()});
  };
  EXPECT_TRUE(Same(entry(1, "sensor_kit_base_link"), base_from_kit));
  EXPECT_TRUE(Same(entry(0, "gnss_link"), kit_from_gnss));
  EXPECT_TRUE(
      Same(base_from_kit * entry(0, "velodyne_top_base_link") * Eigen::Translation3d(0, 0, 0.0908),
           base_from_roof));
  EXPECT_TRUE(Same(base_from_kit * entry(0, "camera0/camera_link") * link_from_optical,
                   base_from_roof * Truth("front")));
  EXPECT_TRUE(Same(entry(1, "left_link") * link_from_optical, base_from_roof * Truth("left")));
  EXPECT_THAT(written.notes, Notes("'side' is the frame of the LiDAR's points"));
  EXPECT_THAT(Written("autoware").notes, Notes("a stock kit does not load them"));
}

INSTANTIATE_TEST_SUITE_P(Exports, PoseFormats,
                         testing::Values("ros2", "urdf", "autoware", "apollo"),
                         [](const auto& test) { return test.param; });

TEST_F(Exports, ALevelCameraThatLooksAheadHasNoAnglesInAutoware) {
  Named("front").reference_from_sensor = PoseFromXyzRpy({2, 0, 1}, {Radians(-90), 0, Radians(-90)});
  EXPECT_THAT(Text("autoware"), HasSubstr("  front:\n    x: 2.0\n    y: 0.0\n    z: 1.0\n"
                                          "    roll: 0.0\n    pitch: 0.0\n    yaw: 0.0\n"));
}

TEST_F(Exports, YamlNamesThatLookLikeValuesAreQuoted) {
  Named("side").name = "on";
  Named("rear").name = "1e3";
  EXPECT_THAT(Text("autoware"), testing::AllOf(HasSubstr("  \"on\":"), HasSubstr("  \"1e3\":")));
}

TEST_F(Exports, AnXmlCommentHasNoTwoHyphensInARow) {
  rig.vehicle = "a---b";
  const std::string text = Text("urdf");
  EXPECT_EQ(text.find("--", text.find("<!--") + 4), text.find("-->"));
}

TEST_F(Exports, ABodyFrameThatIsNotAtTheAxleIsPointedOut) {
  EXPECT_THAT(Written("urdf", Frame::kBody).notes, Notes("not under the rear axle"));
  rig.body->at_rear_axle = true;
  EXPECT_THAT(Written("urdf", Frame::kBody).notes, Not(Notes("rear axle")));
}

}  // namespace
}  // namespace boresight::exports
