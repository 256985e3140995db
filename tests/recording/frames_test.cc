#include <fmt/format.h>
#include <gmock/gmock.h>

#include <Eigen/Geometry>
#include <random>

#include "client/recording/errors.h"
#include "client/recording/urdf.h"
#include "tests/recording/refused.h"

namespace boresight::recording {
namespace {

std::string Joint(const std::string& parent, const std::string& child,
                  const std::string& origin = "", const std::string& type = "fixed") {
  return fmt::format(
      "<joint name='to_{1}' type='{3}'>\n<parent link='{0}'/><child link='{1}'/><origin "
      "{2}/></joint>\n",
      parent, child, origin, type);
}

Frames Robot(const std::string& content) {
  return ReadUrdf("<robot name='r'>" + content + "</robot>");
}

TEST(Urdf, ChainsOfRandomJointsAgreeWithEigen) {
  std::mt19937 random(1);
  const auto draw = [&] { return static_cast<double>(random() % 6000) / 1000 - 3; };
  std::vector<Eigen::Isometry3d> root_from = {Eigen::Isometry3d::Identity()};
  std::string joints;
  for (size_t child = 1; child < 30; ++child) {
    const size_t parent = random() % child;
    const std::array<double, 6> n = {draw(), draw(), draw(), draw(), draw(), draw()};
    joints.insert(0, Joint(std::to_string(parent), std::to_string(child),
                           fmt::format("xyz=' {}\t{:+}  {:e}' rpy='{} {}\r\n{}'", n[0], n[1], n[2],
                                       n[3], n[4], n[5])));
    root_from.push_back(root_from[parent] * Eigen::Translation3d(n[0], n[1], n[2]) *
                        Eigen::AngleAxisd(n[5], Eigen::Vector3d::UnitZ()) *
                        Eigen::AngleAxisd(n[4], Eigen::Vector3d::UnitY()) *
                        Eigen::AngleAxisd(n[3], Eigen::Vector3d::UnitX()));
  }
  const Frames frames = Robot(joints);
  for (int trial = 0; trial < 100; ++trial) {
    const size_t a = random() % root_from.size();
    const size_t b = random() % root_from.size();
    const Transform found = frames.AFromB(std::to_string(a), std::to_string(b));
    const Eigen::Isometry3d expected = root_from[a].inverse() * root_from[b];
    EXPECT_LT((Eigen::Vector3d(found.translation_m.data()) - expected.translation()).norm(), 1e-9);
    EXPECT_TRUE(Eigen::Quaterniond(found.rotation.data()).matrix().isApprox(expected.linear()));
    EXPECT_EQ(frames.RootOf(std::to_string(a)), "0");
  }
}

TEST(Urdf, OnlyAMovingJointBetweenTwoFramesMatters) {
  const Frames frames =
      Robot(Joint("base", "head", "", "revolute") + Joint("head", "left", "xyz='0 1 0'") +
            Joint("head", "right") + Joint("world", "lamp") +
            "<transmission><joint name='to_head'/></transmission>");
  EXPECT_EQ(frames.RootOf("left"), "head");
  EXPECT_EQ(frames.AFromB("right", "left").translation_m[1], 1);
  EXPECT_THAT([&] { frames.AFromB("base", "left"); },
              Refused("'to_head' between 'base' and 'left' can move"));
  EXPECT_THAT([&] { frames.AFromB("lamp", "left"); }, Refused("nothing joins"));
  EXPECT_THAT([&] { Robot(Joint("a", "b") + Joint("b", "a")).RootOf("a"); }, Refused("a loop"));
}

TEST(Urdf, IsReadHoweverItIsSaved) {
  const std::string text = "<robot>" + Joint("a", "cam\xe9ra", "xyz='1 0 0'") + "</robot>";
  std::string utf16 = "\xff\xfe";
  for (const char c : text) utf16 += {c, '\0'};
  for (const std::string& saved : {utf16, "\n<?xml version='1.0' encoding='ISO-8859-1'?>" + text}) {
    EXPECT_TRUE(IsUrdf(saved));
    EXPECT_EQ(ReadUrdf(saved).AFromB("a", "caméra").translation_m[0], 1);
  }
}

TEST(Urdf, EachMistakeGetsItsLineAndRemedy) {
  const std::pair<std::string, std::string> cases[] = {
      {"<xacro:include filename='a'/>", "line 1: this is xacro"},
      {Joint("a", "b", "xyz='${x} 0 0'"), "line 2: this is xacro"},
      {Joint("a", "b", "xyz='0,5 0 0'"), "decimal points"},
      {Joint("a", "b", "xyz='1 2'"), "three numbers"},
      {Joint("a", "b", "rpy='1 2 3 4'"), "three numbers"},
      {Joint("a", "b", "rpy='nan 2 3'"), "three numbers"},
      {Joint("a", "b", "XYZ='1 2 3'"), "not 'XYZ'"},
      {Joint("a", "b") + Joint("c", "b"), "line 3: the link 'b' has two parents"},
      {"<joint name='j' type='fixed'/>", "lacks a parent"},
      {"<joint name='j'/>", "has no 'type'"},
      {"<joint>", "is not XML"}};
  for (const auto& mistake : cases)
    EXPECT_THAT([&] { Robot(mistake.first); }, Refused(mistake.second));
  EXPECT_THAT([] { ReadUrdf("<sdf/>"); }, Refused("<robot>"));
}

TEST(Urdf, CutAnywhereIsRefused) {
  const std::string text = "<robot>" + Joint("a", "b", "xyz='1 2 3'") + "</robot>";
  for (size_t size = 0; size < text.size(); ++size)
    EXPECT_THAT([&] { ReadUrdf(text.substr(0, size)); }, Refused("is not XML"));
}

TEST(Frames, ATransformThatChangesOrIsNoMotionIsNotUsed) {
  Frames frames;
  for (const double x_m : {1, 1}) frames.Add({"a", "same", {{x_m, 0, 0}}, ""});
  for (const double x_m : {1, 2}) frames.Add({"a", "changed", {{x_m, 0, 0}}, ""});
  frames.Add({"a", "zero", {{}, {0, 0, 0, 0}}, ""});
  EXPECT_EQ(frames.AFromB("same", "a").translation_m[0], -1);
  EXPECT_THAT([&] { frames.AFromB("a", "changed"); }, Refused("can move"));
  EXPECT_THAT([&] { frames.AFromB("a", "zero"); }, Refused("no rigid motion"));
}

}  // namespace
}  // namespace boresight::recording
