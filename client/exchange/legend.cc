#include "client/exchange/legend.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/text.h"
#include "client/job_file/sensors.h"

namespace boresight::exchange {
namespace {

// What follows the key, in a line that has nothing before it but a comment's mark.
std::optional<std::string_view> AfterKey(std::string_view line, std::string_view key) {
  line.remove_prefix(std::min(line.find_first_not_of("# \t"), line.size()));
  return line.starts_with(key) ? std::optional(line.substr(key.size())) : std::nullopt;
}

Transform ReadOffset(const Field& field) {
  const std::vector<double> n = field.Numbers(7);
  if (std::abs(std::hypot(std::hypot(n[3], n[4]), std::hypot(n[5], n[6])) - 1) > 1e-6)
    field.Fail("its last four numbers are not a unit quaternion. Export the file again.");
  return {{n[0], n[1], n[2]}, {n[3], n[4], n[5], n[6]}};
}

}  // namespace

std::string LegendFormat(const TextFile& file) {
  for (const std::string_view line : LinesOf(file.text)) {
    const std::vector<std::string_view> words =
        WordsOf(AfterKey(line, "boresight-format:").value_or(""));
    if (!words.empty()) return std::string(words[0]);
  }
  return "";
}

void AddLegendEntry(const Field& entry, Source& source) {
  Statement stated = {
      entry.Require("name").Text(),
      KindNamed(entry.Require("kind").OneOf({"lidar", "scanner", "camera"}, "kind")),
      recording::FrameName(entry.Require("frame").Text()), Transform()};
  if (const auto offset = entry.Find("frame_from_sensor"))
    stated.frame_from_sensor = ReadOffset(*offset);
  if (const auto reference = entry.Find("reference"); reference && reference->Boolean())
    source.reference = stated.name;
  source.has_legend = true;
  const auto known = std::ranges::find(source.sensors, stated.frame, &Statement::frame);
  if (known != source.sensors.end()) stated.details = known->details;
  if (const auto lens = entry.Find("intrinsics")) {
    *stated.details.mutable_intrinsics() = client::ReadIntrinsics(*lens);
    stated.details.clear_intrinsics_camera();
    stated.details.clear_rectified();
  }
  (known == source.sensors.end() ? source.sensors.emplace_back() : *known) = std::move(stated);
}

void AddLegend(const TextFile& file, Source& source) {
  constexpr int kMostEntries = 1000;
  const std::vector<std::string_view> lines = LinesOf(file.text);
  int entries = 0;
  for (size_t i = 0; i < lines.size(); ++i) {
    const auto entry = AfterKey(lines[i], "boresight-sensor:");
    if (!entry) continue;
    if (++entries > kMostEntries) Refuse(file.path, "it lists too many sensors for one vehicle.");
    // The line feeds keep the line's number for messages.
    AddLegendEntry(Field::Parse(std::string(i, '\n').append(*entry), file.path), source);
  }
}

}  // namespace boresight::exchange
