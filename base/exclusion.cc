#include "base/exclusion.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "base/error.h"

namespace boresight::base {
namespace {

[[noreturn]] void RefuseExclusion(const std::string& message) {
  throw Error(v1::ERROR_REASON_INVALID_INPUT, message);
}

}  // namespace

bool IsExcluded(const v1::JobSpec& spec, int shot) {
  return std::ranges::count(spec.exclude(), shot) > 0;
}

void SetAsideExcluded(v1::JobSpec& spec) {
  const std::set<int> excluded(spec.exclude().begin(), spec.exclude().end());
  for (const int number : excluded) {
    if (number >= 1 && number <= spec.shots_size()) continue;
    RefuseExclusion(fmt::format("There is no shot {} to exclude. The job has {}, counted from 1.",
                                number, spec.shots_size()));
  }
  if (!excluded.empty() && std::ssize(excluded) == spec.shots_size() &&
      std::ranges::none_of(spec.targets(), &v1::Target::has_point_pairs))
    RefuseExclusion("Every shot of the job is excluded. Keep at least one.");
  spec.mutable_exclude()->Assign(excluded.begin(), excluded.end());
  for (int number = 1; number <= spec.shots_size(); ++number) {
    v1::Shot& shot = *spec.mutable_shots(number - 1);
    if (excluded.contains(number)) {
      shot.mutable_excluded_captures()->MergeFrom(shot.captures());
      shot.clear_captures();
    } else if (!shot.excluded_captures().empty()) {
      RefuseExclusion(fmt::format(
          "Shot {} has excluded_captures, but is not in `exclude`. List it, or make them captures.",
          number));
    }
  }
}

}  // namespace boresight::base
