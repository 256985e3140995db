#include "tests/campaign/outcome.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <ranges>
#include <stdexcept>
#include <string_view>
#include <vector>

namespace boresight::campaign {
namespace {

constexpr std::array<std::string_view, 3> kRoles = {"calibration", "check-of-true",
                                                    "check-of-wrong"};
constexpr std::array<std::string_view, 8> kAnswers = {"PASS",  "REVIEW",    "FAIL",    "RIGHT",
                                                      "WRONG", "UNDECIDED", "REFUSED", "THREW"};
constexpr size_t kFields = 14;

std::string AsField(std::string text) {
  std::ranges::replace_if(text, [](char c) { return c == '\t' || c == '\n'; }, ' ');
  return text;
}

}  // namespace

std::string ToLine(const Outcome& outcome) {
  return fmt::format("{}\t{}\t{}\t{}\t{:d}\t{}\t{:.4f}\t{}\t{}\t{}\t{}\t{:.2f}\t{}\t{}",
                     outcome.seed, outcome.family, kRoles.at(static_cast<size_t>(outcome.role)),
                     outcome.mistake, outcome.suffices,
                     kAnswers.at(static_cast<size_t>(outcome.answer)), outcome.error, outcome.poses,
                     outcome.positions_covered, outcome.rotations_covered,
                     outcome.assumed_sigmas ? fmt::format("{:.3f}", *outcome.assumed_sigmas) : "",
                     outcome.processor_s, AsField(outcome.slip), AsField(outcome.reasons));
}

Outcome FromLine(const std::string& line) {
  const auto require = [&](bool holds) {
    if (!holds) throw std::invalid_argument("This is not a job's line: " + line);
  };
  std::vector<std::string> fields;
  for (const auto& field : std::views::split(line, '\t'))
    fields.emplace_back(field.begin(), field.end());
  require(fields.size() == kFields);
  const auto number = [&](int field, auto value) {
    const char* end = fields[field].data() + fields[field].size();
    const auto read = std::from_chars(fields[field].data(), end, value);
    require(read.ec == std::errc() && read.ptr == end);
    return value;
  };
  const auto index = [&](int field, const auto& names) {
    const auto found = std::ranges::find(names, fields[field]);
    require(found != names.end());
    return found - names.begin();
  };
  return {.seed = number(0, 0U),
          .family = fields[1],
          .role = static_cast<Role>(index(2, kRoles)),
          .mistake = fields[3],
          .suffices = number(4, 0) != 0,
          .answer = static_cast<Answer>(index(5, kAnswers)),
          .error = number(6, 0.0),
          .poses = number(7, 0),
          .positions_covered = number(8, 0),
          .rotations_covered = number(9, 0),
          .assumed_sigmas = fields[10].empty() ? std::nullopt : std::optional(number(10, 0.0)),
          .processor_s = number(11, 0.0),
          .slip = fields[12],
          .reasons = fields[13]};
}

}  // namespace boresight::campaign
