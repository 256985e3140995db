#include "server/convert/sequence_findings.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace boresight::server {
namespace {

std::string Describe(const v1::UnpairedFiles& files) {
  constexpr int kMostNamed = 10;
  const int count = files.names_size();
  const auto first = files.names().begin();
  std::string names = fmt::to_string(fmt::join(first, first + std::min(count, kMostNamed), ", "));
  if (count > kMostNamed)
    names += fmt::format(" and {} more, which the spec lists", count - kMostNamed);
  return fmt::format(
      "{} of the sequence had no partner and {} not used: {}. Unless this sensor records faster "
      "than the others, look for the missing files.",
      count == 1 ? "One file" : fmt::format("{} files", count), count == 1 ? "was" : "were", names);
}

std::string Describe(const v1::TimeOffset& offset) {
  const std::string size =
      offset.has_median_s()
          ? fmt::format("typically {:.1f} ms {} those of '{}', and at most {:.1f} ms from them",
                        1000 * std::abs(offset.median_s()),
                        offset.median_s() < 0 ? "before" : "after", offset.from_sensor(),
                        1000 * offset.largest_s())
          : fmt::format(
                "in an unknown unit, at most {:.1f}% of the time between shots from those of '{}'",
                100 * offset.largest_fraction(), offset.from_sensor());
  return fmt::format("Its files are stamped {} (shot {}). Keep targets still for that long.", size,
                     offset.largest_shot());
}

std::string Describe(const v1::RecordingUse& use) {
  constexpr int kMostNamed = 12;
  std::vector<std::string> times;
  for (int i = 0; i < std::min(use.moments_size(), kMostNamed); ++i)
    times.push_back(
        fmt::format("{:.1f}", std::midpoint(use.moments(i).start_s(), use.moments(i).end_s())));
  const int64_t last = int64_t{use.first_shot()} + use.moments_size() - 1;
  return fmt::format("'{}' gave {}, at {} s{}.", use.name(),
                     use.moments_size() == 1
                         ? fmt::format("shot {}", last)
                         : fmt::format("shots {} to {}", use.first_shot(), last),
                     fmt::join(times, ", "), use.moments_size() > kMostNamed ? " and later" : "");
}

}  // namespace

std::vector<Finding> SequenceFindings(const v1::SequencePairing& pairing) {
  std::vector<Finding> findings;
  for (const v1::UnpairedFiles& files : pairing.unpaired()) {
    findings.push_back({.reason = "FILES_UNPAIRED",
                        .message = Describe(files),
                        .sensor = files.sensor(),
                        .blocking = false});
  }
  for (const v1::TimeOffset& offset : pairing.time_offsets()) {
    if (offset.largest_s() == 0 && offset.largest_fraction() == 0) continue;
    findings.push_back({.reason = "TIME_OFFSET",
                        .message = Describe(offset),
                        .sensor = offset.sensor(),
                        .blocking = false});
  }
  return findings;
}

std::vector<Finding> RecordingFindings(const v1::RecordingUse& use) {
  std::vector<Finding> findings;
  const auto add = [&](const char* reason, const std::string& message) {
    findings.push_back({.reason = reason, .message = message, .blocking = false});
  };
  if (!use.moments().empty()) add("RECORDING_USED", Describe(use));
  if (use.cut_off()) {
    add("RECORDING_CUT_OFF",
        fmt::format("'{}' was not closed, or has lost a part. What it holds was used. Stop the "
                    "recorder before switching off.",
                    use.name()));
  }
  for (const std::string& note : use.notes())
    add("RECORDING_NOTE", fmt::format("'{}': {}", use.name(), note));
  return findings;
}

}  // namespace boresight::server
