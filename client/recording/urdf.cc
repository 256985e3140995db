#include "client/recording/urdf.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <utility>

#include "base/text.h"
#include "client/recording/errors.h"
#include "client/recording/file.h"

namespace boresight::recording {
namespace {

using base::Quoted;

constexpr size_t kMaxBytes = 32 << 20;

void RefuseXacro(const Element& element, bool attributes_matter) {
  const bool has_expression = std::ranges::any_of(element.attributes, [](const auto& attribute) {
    return attribute.second.find("${") != std::string::npos ||
           attribute.second.find("$(") != std::string::npos;
  });
  if (element.name.starts_with("xacro:") || (attributes_matter && has_expression))
    element.Fail("this is xacro, not URDF. Expand it: `xacro robot.urdf.xacro > robot.urdf`.");
}

// Down to a joint's parts.
void RefuseXacroIn(const Element& element, bool is_joint) {
  RefuseXacro(element, is_joint);
  for (const Element& part : element.children) RefuseXacro(part, is_joint);
}

}  // namespace

std::array<double, 3> ThreeNumbers(const Element& origin, const std::string& key) {
  std::array<double, 3> numbers = {};
  if (!origin.attributes.contains(key)) return numbers;
  const std::string& text = origin.attributes.at(key);
  const char* next = text.c_str();
  bool valid = true;
  for (double& number : numbers) {
    while (*next == ' ') ++next;
    if (*next == '+') ++next;
    const auto [end, error] = std::from_chars(next, text.c_str() + text.size(), number);
    valid = valid && error == std::errc() && std::isfinite(number) && (*end == ' ' || *end == 0);
    next = end;
  }
  while (*next == ' ') ++next;
  if (!valid || *next != 0) {
    origin.Fail(fmt::format("{} is {}. Give three numbers with decimal points, parted by blanks.",
                            key, Quoted(text.substr(0, 80))));
  }
  return numbers;
}

Link ReadJoint(const Element& joint) {
  Link link;
  if (joint.Require("name").empty()) joint.Fail("the joint has no name. Add one.");
  if (joint.Require("type") != "fixed") link.moving_joint = joint.Require("name");
  bool has_origin = false;
  for (const Element& part : joint.children) {
    if (part.name == "parent") link.parent = FrameName(part.Require("link"));
    if (part.name == "child") link.child = FrameName(part.Require("link"));
    if (part.name != "origin") continue;
    if (std::exchange(has_origin, true)) part.Fail("the joint has two origins. Keep one.");
    for (const auto& [key, value] : part.attributes) {
      if (key != "xyz" && key != "rpy")
        part.Fail(fmt::format("an origin takes xyz and rpy, not {}. Correct it.", Quoted(key)));
    }
    link.parent_from_child = FromXyzRpy(ThreeNumbers(part, "xyz"), ThreeNumbers(part, "rpy"));
  }
  if (link.parent.empty() || link.child.empty())
    joint.Fail("the joint lacks a parent or a child. Add it.");
  return link;
}

bool IsUrdf(std::string_view head) {
  std::string ascii(head);  // Whatever the encoding.
  std::erase_if(ascii, [](unsigned char c) { return c <= ' ' || c > '~'; });
  return ascii.starts_with('<') && ascii.find("<robot") != std::string::npos;
}

Frames ReadUrdf(std::string_view bytes) {
  if (bytes.size() > kMaxBytes) throw ReadError("it is too large for a URDF file. Name one.");
  const Element robot = ParseXml(bytes);
  if (robot.name != "robot") robot.Fail("it does not start with <robot>. Name a URDF file.");
  Frames frames;
  for (const Element& element : robot.children) {
    const bool is_joint = element.name == "joint";
    RefuseXacroIn(element, is_joint);
    if (!is_joint) continue;
    const Link link = ReadJoint(element);
    if (frames.links().contains(link.child))
      element.Fail(fmt::format("the link {} has two parents. Keep one.", Quoted(link.child)));
    frames.Add(link);
  }
  return frames;
}

Frames ReadUrdfFile(const std::filesystem::path& path) {
  return ReadUrdf(File(path).Head(kMaxBytes + 1));
}

}  // namespace boresight::recording
