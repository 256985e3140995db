// Expat reads UTF-8, UTF-16 and Latin-1 as XML marks them, and fetches no external entity.

#include "client/recording/urdf.h"

#include <expat.h>
#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <memory>

#include "base/text.h"
#include "client/recording/errors.h"
#include "client/recording/file.h"

namespace boresight::recording {
namespace {

using base::Quoted;

constexpr size_t kMaxBytes = 32 << 20;

struct Element {
  std::string name;
  std::map<std::string, std::string> attributes;
  int depth = 0;
  unsigned long line = 0;

  [[noreturn]] void Fail(std::string_view fault) const {
    throw ReadError(fmt::format("line {}: {}", line, fault));
  }

  const std::string& Require(const std::string& key) const {
    const auto found = attributes.find(key);
    if (found == attributes.end()) Fail(fmt::format("<{}> has no '{}'. Add it.", name, key));
    return found->second;
  }
};

// In the file's order, down to a joint's parts.
std::vector<Element> Parse(std::string_view bytes) {
  struct State {
    std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser;
    std::vector<Element> elements = {};
    int depth = 0;
  } state = {{XML_ParserCreate(nullptr), XML_ParserFree}};
  XML_Parser parser = state.parser.get();
  if (parser == nullptr) throw std::bad_alloc();
  XML_SetUserData(parser, &state);
  XML_SetElementHandler(
      parser,
      [](void* data, const char* name, const char** attributes) {
        State& state = *static_cast<State*>(data);
        if (state.depth++ > 2) return;
        Element element = {name, {}, state.depth - 1, XML_GetCurrentLineNumber(state.parser.get())};
        for (; *attributes != nullptr; attributes += 2)
          element.attributes[attributes[0]] = attributes[1];
        state.elements.push_back(std::move(element));
      },
      [](void* data, const char*) { --static_cast<State*>(data)->depth; });
  // ROS lets blank lines stand before the declaration, which XML does not.
  const size_t start = bytes.find_first_not_of(" \t\r\n");
  if (start != std::string_view::npos && bytes.substr(start).starts_with("<?xml"))
    bytes.remove_prefix(start);
  if (XML_Parse(parser, bytes.data(), static_cast<int>(bytes.size()), XML_TRUE) != XML_STATUS_OK) {
    throw ReadError(fmt::format("line {} is not XML ({}). Correct it, and save the file as UTF-8.",
                                XML_GetCurrentLineNumber(parser),
                                XML_ErrorString(XML_GetErrorCode(parser))));
  }
  return std::move(state.elements);
}

void RefuseXacro(const Element& element, bool attributes_matter) {
  const bool has_expression = std::ranges::any_of(element.attributes, [](const auto& attribute) {
    return attribute.second.find("${") != std::string::npos ||
           attribute.second.find("$(") != std::string::npos;
  });
  if (element.name.starts_with("xacro:") || (attributes_matter && has_expression))
    element.Fail("this is xacro, not URDF. Expand it: `xacro robot.urdf.xacro > robot.urdf`.");
}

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

Link ReadJoint(const Element& joint, const std::vector<const Element*>& parts) {
  Link link;
  if (joint.Require("name").empty()) joint.Fail("the joint has no name. Add one.");
  if (joint.Require("type") != "fixed") link.moving_joint = joint.Require("name");
  bool has_origin = false;
  for (const Element* part : parts) {
    RefuseXacro(*part, /*attributes_matter=*/true);
    if (part->name == "parent") link.parent = FrameName(part->Require("link"));
    if (part->name == "child") link.child = FrameName(part->Require("link"));
    if (part->name != "origin") continue;
    if (std::exchange(has_origin, true)) part->Fail("the joint has two origins. Keep one.");
    for (const auto& [key, value] : part->attributes) {
      if (key != "xyz" && key != "rpy")
        part->Fail(fmt::format("an origin takes xyz and rpy, not {}. Correct it.", Quoted(key)));
    }
    link.parent_from_child = FromXyzRpy(ThreeNumbers(*part, "xyz"), ThreeNumbers(*part, "rpy"));
  }
  if (link.parent.empty() || link.child.empty())
    joint.Fail("the joint lacks a parent or a child. Add it.");
  return link;
}

}  // namespace

bool IsUrdf(std::string_view head) {
  std::string ascii(head);  // Whatever the encoding.
  std::erase_if(ascii, [](unsigned char c) { return c <= ' ' || c > '~'; });
  return ascii.starts_with('<') && ascii.find("<robot") != std::string::npos;
}

Frames ReadUrdf(std::string_view bytes) {
  if (bytes.size() > kMaxBytes) throw ReadError("it is too large for a URDF file. Name one.");
  const std::vector<Element> elements = Parse(bytes);
  if (elements.at(0).name != "robot")
    elements[0].Fail("it does not start with <robot>. Name a URDF file.");
  Frames frames;
  for (size_t i = 0; i < elements.size(); ++i) {
    const Element& element = elements[i];
    const bool is_joint = element.depth == 1 && element.name == "joint";
    RefuseXacro(element, is_joint);
    if (!is_joint) continue;
    std::vector<const Element*> parts;
    while (i + 1 < elements.size() && elements[i + 1].depth == 2) parts.push_back(&elements[++i]);
    const Link link = ReadJoint(element, parts);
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
