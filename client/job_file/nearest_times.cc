#include "client/job_file/nearest_times.h"

#include <algorithm>
#include <cstdlib>
#include <tuple>

namespace boresight::client {
namespace {

using Times = std::vector<int64_t>;

int64_t LowerMedian(Times values) {
  const auto middle = values.begin() + (std::ssize(values) - 1) / 2;
  std::ranges::nth_element(values, middle);
  return *middle;
}

// Of each of `times` from the nearest of `others`.
int64_t UsualDistance(const Times& times, const Times& others) {
  Times distances;
  for (const int64_t time : times) {
    const auto after = std::ranges::lower_bound(others, time);
    int64_t distance = after == others.end() ? time - others.back() : *after - time;
    if (after != others.begin()) distance = std::min(distance, time - *(after - 1));
    distances.push_back(distance);
  }
  return LowerMedian(distances);
}

// Streams are at most half a frame of the faster one apart, so a file further away than that and
// some jitter has lost its partner. Shots taken by hand are far apart, and their files within a
// second; or within a few, if that is their habit and still a small part of the time between shots.
double Tolerance(const Times& a, const Times& b, bool in_ns) {
  constexpr double kSecondNs = 1e9;
  std::optional<int64_t> faster = UsualStep(a);
  if (const auto other = UsualStep(b)) faster = std::min(faster.value_or(*other), *other);
  if (!faster) return in_ns ? kSecondNs : 0;
  const auto step = static_cast<double>(*faster);
  const auto usual = static_cast<double>(std::min(UsualDistance(a, b), UsualDistance(b, a)));
  if (!in_ns) return std::min(10 * usual, (usual <= 0.25 * step ? 0.6 : 0.25) * step);
  const double habit = std::min({3 * usual, 0.2 * step, 5 * kSecondNs});
  return std::min(0.6 * step, std::max(kSecondNs, habit));
}

}  // namespace

std::optional<int64_t> UsualStep(const Times& times) {
  Times steps;
  for (size_t i = 1; i < times.size(); ++i) steps.push_back(times[i] - times[i - 1]);
  return steps.empty() ? std::nullopt : std::optional(LowerMedian(steps));
}

std::vector<std::optional<size_t>> PairNearest(const Times& times, const Times& others,
                                               bool in_ns) {
  std::vector<std::optional<size_t>> partners(times.size());
  if (times.empty() || others.empty()) return partners;
  const double tolerance = Tolerance(times, others, in_ns);

  std::vector<std::tuple<int64_t, size_t, size_t>> candidates;
  for (size_t i = 0; i < times.size(); ++i) {
    const size_t after = std::ranges::lower_bound(others, times[i]) - others.begin();
    for (size_t j = after > 0 ? after - 1 : 0; j <= after && j < others.size(); ++j) {
      const int64_t distance = std::abs(times[i] - others[j]);
      if (static_cast<double>(distance) <= tolerance) candidates.emplace_back(distance, i, j);
    }
  }
  std::ranges::sort(candidates);
  std::vector<bool> taken(others.size());
  for (const auto& [distance, i, j] : candidates) {
    if (partners[i] || taken[j]) continue;
    partners[i] = j;
    taken[j] = true;
  }
  return partners;
}

}  // namespace boresight::client
