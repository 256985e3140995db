#include "client/exchange/write_back.h"

#include "client/job_file/recorded_inputs.h"
#include "client/recording/mounts.h"
#include "tests/client/exchange/files.h"

namespace boresight::exchange {
namespace {

using testing::ElementsAre;

std::string Replaced(std::string text, const std::string& from, const std::string& to) {
  return text.replace(text.find(from), from.size(), to);
}

class WritingBack : public ExchangeFiles {
 protected:
  // The first sensor is the reference.
  void Measure(const std::string& name, v1::SensorKind kind, const Transform& pose) {
    if (version.sensors().empty()) version.set_reference(name);
    v1::SensorCalibration& sensor = (*version.mutable_sensors())[name];
    *sensor.mutable_reference_from_sensor() = client::ToPose(pose);
    if (kind == kCamera) sensor.mutable_intrinsics();
    options.stated.sensors.push_back({name, kind});
  }

  Rewritten Write(const fs::path& path) {
    return WriteBack(ReadSource(Locate(path, ""), {}), version, {}, {options.stated, joints});
  }

  // Checks that the written file has the version's poses, and the reference where it was. Returns
  // the children of the joints whose lines changed.
  std::vector<std::string> Changed(const std::string& text) {
    const fs::path path = dir.Write("van.xacro", text);
    const Transform base_from_reference = PoseOf(Read(path), version.reference());
    const std::string written = Write(path).files.at(0).bytes;
    const Imported after = Read(dir.Write("van.xacro", written));
    for (const auto& [name, sensor] : version.sensors()) {
      EXPECT_TRUE(IsAt(PoseOf(after, name),
                       base_from_reference * client::ToTransform(sensor.reference_from_sensor())))
          << name;
    }
    EXPECT_EQ(Write(path).files.at(0).bytes, written);
    std::vector<std::string> changed;
    for (const std::string_view line : LinesOf(written)) {
      if (text.find(line) != std::string::npos) continue;
      const size_t at = line.find("to_") + 3;
      changed.emplace_back(line.substr(at, line.find('\'', at) - at));
    }
    return changed;
  }

  const Transform one = FromSix({0.4, 0.3, -0.2, -1.5, 0.02, -1.6});
  const Transform other = FromSix({-0.7, 0.1, -0.3, 0.1, kQuarter, 2});
  v1::Calibration version;
  std::map<std::string, std::string> joints;
};

TEST_F(WritingBack, ChangesMountsAndNotOffsetsOrSharedBrackets) {
  Measure("top", kLidar, {});
  Measure("side", kLidar, other);
  Measure("left", kCamera, one);
  Measure("right", kCamera, one * other);
  const std::string text = Robot(FixedJoint("base_link", "rack", "xyz='1 0 2' rpy='0 0.1 0'") +
                                 FixedJoint("rack", "top_base_link", "") +
                                 FixedJoint("top_base_link", "top", "xyz='0 0 0.09'") +
                                 FixedJoint("rack", "housing", "xyz = ' 0  1 0 ' ") +
                                 FixedJoint("housing", "side", "xyz='0 0 0.036' rpy='0 0 3.14'") +
                                 FixedJoint("rack", "bracket", "xyz='0.1 0 0'") +
                                 FixedJoint("bracket", "left_link", "") +
                                 FixedJoint("left_link", "left_optical", kOpticalOrigin) +
                                 FixedJoint("bracket", "right_optical", "xyz='0 -0.1 0'"));
  EXPECT_THAT(Changed(text), ElementsAre("housing", "left_link", "right_optical"));
  joints["side"] = "to_side";
  EXPECT_THAT(Changed(text), ElementsAre("side", "left_link", "right_optical"));
  joints["side"] = "to_rack";
  EXPECT_THAT(Changed(text).size(), testing::Gt(3));
  joints["left"] = "to_rack";
  EXPECT_THAT([&] { Changed(text); }, Refused("no joint of its own"));
}

TEST_F(WritingBack, SensorsThatHangFromEachOtherMakeUpForIt) {
  Measure("top", kLidar, {});
  Measure("side", kLidar, other);
  Measure("front", kCamera, one);
  EXPECT_THAT(Changed(Robot(FixedJoint("base_link", "side_base_link", "xyz='1 0 2'") +
                            FixedJoint("side_base_link", "side", "xyz='0 0 0.04'") +
                            FixedJoint("side_base_link", "front_link", "xyz='0.1 0 0'") +
                            FixedJoint("front_link", "front_optical", kOpticalOrigin) +
                            FixedJoint("side", "top", "xyz='0 0 0.1'"))),
              ElementsAre("side_base_link", "front_link", "top"));
}

TEST_F(WritingBack, ReplacesAnglesThatAreTooLargeToHoldTheNewOnes) {
  Measure("top", kLidar, {});
  Measure("side", kLidar, other);
  Measure("front", kCamera, one);
  EXPECT_THAT(Changed(Robot(FixedJoint("top", "side", "rpy='-1e300 0 0'") +
                            FixedJoint("top", "front_optical", "rpy='0 1e13 1e20'"))),
              ElementsAre("side", "front_optical"));
}

TEST_F(WritingBack, KeepsEveryOtherByteInAnyEncoding) {
  Measure("a", kLidar, {});
  Measure("b", kLidar, FromSix({1.25, 2, 3, 0, 0, 6.2}));
  const std::string text = Robot("<!-- caf\xe9 xyz='1 2 3' -->\r\n" +
                                 FixedJoint("a", "b", "rpy=\"0 -0 6.28\"\r\n\txyz='1  2e0 +3'"));
  const std::string expected = Replaced(Replaced(text, "'1  2e0", "'1.25  2e0"), "6.28", "6.2");
  const std::string latin = "\n<?xml version='1.0' encoding='ISO-8859-1'?>";
  EXPECT_EQ(Write(dir.Write("a.urdf", latin + text)).files.at(0).bytes, latin + expected);
  const auto wide = [](const std::string& narrow) {
    std::string bytes = "\xfe\xff";
    for (const char c : narrow) bytes += {'\0', c};
    return bytes;
  };
  EXPECT_EQ(Write(dir.Write("a.urdf", wide(text))).files.at(0).bytes, wide(expected));
}

TEST_F(WritingBack, RewritesXacrosLiteralOriginsInTheFileThatHasThem) {
  Measure("top", kLidar, {});
  Measure("side", kLidar, {{0, 1.5, 0}});
  const std::string lidar =
      "<xacro:VLP-16 name='side'><origin xyz='${2 * 0.5} 1 0'/></xacro:VLP-16>\n";
  dir.Write("parts/side.xacro", Robot(lidar));
  const std::string text = Robot("<xacro:include filename='parts/side.xacro'/>" +
                                 FixedJoint("base_link", "top", "xyz='1 0 0.0377'"));
  const Rewritten written = Write(dir.Write("van.xacro", text));
  ASSERT_EQ(written.files.size(), 2);
  EXPECT_EQ(written.files[0].bytes, text);
  EXPECT_EQ(written.files[1].name, "parts/side.xacro");
  EXPECT_EQ(written.files[1].bytes, Robot(Replaced(lidar, "1 0'", "1.5 0' rpy=\"0.0 0.0 0.0\"")));
}

TEST_F(WritingBack, SaysWhatItCannotWriteWithTheNumbers) {
  Measure("a", kLidar, {});
  Measure("b", kLidar, {{2, 0, 0}});
  const auto refuses = [&](const std::string& content, const std::string& fault) {
    const auto write = [&] { Write(dir.Write("van.xacro", Robot(content))); };
    EXPECT_THAT(write, Refused(fault));
    EXPECT_THAT(write, Refused(R"(xyz="2.0 0.0 0.0" rpy="0.0 0.0 0.0")"));
  };
  refuses(FixedJoint("a", "b", "xyz='${1 + 0.5} 0 0'"), "van.xacro:2: the origin of 'to_b'");
  refuses(FixedJoint("a", "b", "xyz='${table[0]} 0 0'"), "only xacro can evaluate");
  refuses(Replaced(FixedJoint("a", "b", ""), "fixed", "revolute"),
          "'to_b' between 'a' and 'b' can move");
  refuses(FixedJoint("a", "c", ""), "unknown frame 'b'");
  refuses("<xacro:macro name='m' params='n'>" + FixedJoint("a", "${n}", "xyz='1 0 0'") +
              "</xacro:macro><xacro:m n='b'/><xacro:m n='c'/>",
          "shared with another frame");
}

TEST_F(WritingBack, AKitGetsItsLidarsFootAndItsCamerasLink) {
  const fs::path kit = WriteKit();
  const std::string text =
      "\xEF\xBB\xBF# \xC3\xA9\r\n" + Replaced(base::ReadFile(kit), "0.5", "'0.5'");
  base::WriteFile(kit, text);
  Measure("top", kLidar, {});
  Measure("camera0", kCamera,
          Inverse(FromSix({0, 0, 0.05, 0, 0, 1})) * FromSix({0.625, 0, -0.25, 0, 0, 0}) *
              recording::kLinkFromOptical);
  EXPECT_THAT([&] { Write(kit); }, Refused("--housing top=METRES"));
  options.stated.housings_m["top"] = {0, 0, 0.05};
  const Rewritten written = Write(kit);
  ASSERT_EQ(written.files.size(), 2);
  EXPECT_EQ(written.files[0].bytes, base::ReadFile(dir / "kit/config/sensors_calibration.yaml"));
  EXPECT_EQ(written.files[1].bytes, Replaced(text, "0.5", "0.625"));

  base::WriteFile(kit, Replaced(Replaced(text, "'0.5'", "&x 0.5"), "-0.1", "*x"));
  EXPECT_THAT([&] { Write(kit); }, Refused("shared with another frame"));
}

}  // namespace
}  // namespace boresight::exchange
