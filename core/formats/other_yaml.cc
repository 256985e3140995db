#include "core/formats/other_yaml.h"

#include "core/formats/intrinsics/entry.h"
#include "core/formats/text.h"
#include "core/sensors/input_error.h"

namespace boresight {
namespace {

// The first document's keys. There are none if it is not sound YAML.
std::vector<intrinsics::Entry> TopKeys(std::string_view bytes) {
  constexpr size_t kLargest = 256 << 10;
  if (bytes.size() > kLargest || bytes.substr(0, 4096).find(':') == std::string_view::npos)
    return {};
  try {
    const auto documents = intrinsics::SplitYaml(DecodeText(bytes));
    if (documents.empty()) return {};
    return intrinsics::ParseYaml(documents[0]).children;
  } catch (const InputError&) {
    return {};
  }
}

}  // namespace

std::vector<AutowareFrame> ReadAutowareFrames(std::string_view bytes) {
  std::vector<AutowareFrame> frames;
  try {
    for (const intrinsics::Entry& parent : TopKeys(bytes)) {
      for (const intrinsics::Entry& child : parent.children) {
        const auto number = [&](std::string_view key) { return child.Get({key}).Number(); };
        frames.push_back({parent.key,
                          child.key,
                          {number("x"), number("y"), number("z")},
                          {number("roll"), number("pitch"), number("yaw")}});
      }
    }
  } catch (const InputError&) {
    return {};
  }
  return frames;
}

bool IsYamlMapping(std::string_view bytes) { return !TopKeys(bytes).empty(); }

}  // namespace boresight
