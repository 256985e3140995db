#include "client/job_file/pairing.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "base/error.h"
#include "base/text.h"
#include "client/job_file/name_numbers.h"
#include "client/job_file/nearest_times.h"

namespace boresight::client {
namespace {

using base::Quoted;

using Key = std::vector<int64_t>;                       // An index, or one time.
using Keyed = std::map<Key, std::string>;               // A sensor's paths.
using Groups = std::map<Key, std::map<size_t, Key>>;    // Each sensor's own key, by its position.
using Numbers = std::vector<std::vector<NameNumbers>>;  // By sensor, then by file.

// Ticks are timestamps in a unit that their size does not show.
enum class Mode { kIndices, kNanoseconds, kTicks };

[[noreturn]] void RefuseSequence(const std::string& message) {
  throw base::Error(v1::ERROR_REASON_INVALID_INPUT, message);
}

template <typename Value>
std::vector<int64_t> TimesOf(const std::map<Key, Value>& keyed) {
  std::vector<int64_t> times;
  for (const auto& [key, value] : keyed) times.push_back(key[0]);
  return times;
}

// Nothing varies in a lone file's name, so its index is its last number that others have too.
void ChooseIndicesOfLoneFiles(Numbers& numbers) {
  const Numbers all = numbers;
  for (size_t sensor = 0; sensor < all.size(); ++sensor) {
    if (all[sensor].size() != 1 || all[sensor][0].index.size() < 2) continue;
    std::set<int64_t> elsewhere;
    for (size_t other = 0; other < all.size(); ++other) {
      if (other == sensor) continue;
      for (const NameNumbers& file : all[other])
        elsewhere.insert(file.index.begin(), file.index.end());
    }
    const Key& own = all[sensor][0].index;
    const auto shared =
        std::find_if(own.rbegin(), own.rend(), [&](int64_t n) { return elsewhere.contains(n); });
    numbers[sensor][0].index = {shared == own.rend() ? own.back() : *shared};
  }
}

Keyed KeyFiles(const SensorFiles& files, const std::vector<NameNumbers>& numbers, bool by_time) {
  Keyed keyed;
  for (size_t i = 0; i < numbers.size(); ++i) {
    const std::optional<int64_t>& time_ns = numbers[i].time_ns;
    const Key key = by_time && time_ns ? Key{*time_ns} : numbers[i].index;
    if (key.empty()) continue;
    if (const auto [first, is_new] = keyed.emplace(key, files.paths[i]); !is_new) {
      RefuseSequence(
          fmt::format("{} and {} have the same number. Make the pattern of {} match only one.",
                      Quoted(first->second), Quoted(files.paths[i]), Quoted(files.sensor)));
    }
  }
  if (keyed.empty()) {
    RefuseSequence(fmt::format(
        "the files of {}, such as {}, have no {} that tells them apart. Give all sensors' files "
        "indices, or all timestamps, or list them under 'shots'.",
        Quoted(files.sensor), Quoted(files.paths.at(0)),
        std::ranges::any_of(numbers, [](const auto& n) { return n.time_ns.has_value(); })
            ? "index"
            : "number"));
  }
  return keyed;
}

// Large numbers, far apart. Frames are not counted so.
bool LooksLikeTicks(const Keyed& keyed) {
  const Key& last = keyed.rbegin()->first;
  return last.size() == 1 && last[0] >= 1000 && UsualStep(TimesOf(keyed)).value_or(0) >= 20;
}

// The sensor with the fewest files goes first, so that each of its files gets the nearest partners.
Groups Group(const std::vector<Keyed>& sensors, Mode mode) {
  std::vector<size_t> order(sensors.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](size_t i) { return sensors[i].size(); });
  Groups groups;
  for (const size_t sensor : order) {
    if (mode == Mode::kIndices) {
      for (const auto& [key, path] : sensors[sensor]) groups[key][sensor] = key;
      continue;
    }
    const std::vector<int64_t> times = TimesOf(sensors[sensor]);
    const std::vector<int64_t> others = TimesOf(groups);
    const auto partners = PairNearest(times, others, mode == Mode::kNanoseconds);
    for (size_t i = 0; i < times.size(); ++i) {
      const std::optional<size_t>& partner = partners[i];
      groups[{partner ? others[*partner] : times[i]}][sensor] = {times[i]};
    }
  }
  std::erase_if(groups, [&](const auto& group) {
    return group.second.size() < std::min<size_t>(2, sensors.size());
  });
  return groups;
}

// Nothing when the two share no shot.
std::optional<v1::TimeOffset> MeasureOffset(const Groups& groups, size_t sensor, size_t from,
                                            Mode mode, int shot) {
  v1::TimeOffset offset;
  std::vector<double> offsets;
  double largest = -1;
  for (const auto& [key, group] : groups) {
    if (group.contains(sensor) && group.contains(from)) {
      offsets.push_back(static_cast<double>(group.at(sensor)[0] - group.at(from)[0]));
      if (std::abs(offsets.back()) > largest) offset.set_largest_shot(shot);
      largest = std::max(largest, std::abs(offsets.back()));
    }
    ++shot;
  }
  if (offsets.empty()) return std::nullopt;
  if (const auto step = UsualStep(TimesOf(groups))) {
    offset.set_largest_fraction(largest / static_cast<double>(*step));
  }
  if (mode == Mode::kNanoseconds) {
    std::ranges::sort(offsets);
    offset.set_median_s(
        std::midpoint(offsets[(offsets.size() - 1) / 2], offsets[offsets.size() / 2]) / 1e9);
    offset.set_largest_s(largest / 1e9);
  }
  return offset;
}

// Each sensor's, from the first that shares a shot with it.
void ReportOffsets(const std::vector<SensorFiles>& sensors, const Groups& groups, Mode mode,
                   v1::SequencePairing& report) {
  for (size_t sensor = 1; sensor < sensors.size(); ++sensor) {
    for (size_t from = 0; from < sensor; ++from) {
      auto offset = MeasureOffset(groups, sensor, from, mode, report.first_shot());
      if (!offset) continue;
      offset->set_sensor(sensors[sensor].sensor);
      offset->set_from_sensor(sensors[from].sensor);
      *report.add_time_offsets() = std::move(*offset);
      break;
    }
  }
}

void ReportUnpaired(const std::vector<SensorFiles>& sensors, const std::vector<Keyed>& keyed,
                    Mode mode, Pairing& pairing) {
  for (size_t i = 0; i < sensors.size(); ++i) {
    const std::string& sensor = sensors[i].sensor;
    std::set<std::string> named;
    for (const auto& shot : pairing.shots) {
      if (shot.contains(sensor)) named.insert(shot.at(sensor));
    }
    if (named.empty()) {
      RefuseSequence(fmt::format(
          "no file of {}, such as {}, has {} another sensor's, such as {}. {}, or list the files "
          "under 'shots'.",
          Quoted(sensor), Quoted(keyed[i].begin()->second),
          mode == Mode::kIndices ? "the same index as" : "a timestamp near",
          Quoted(keyed[(i + 1) % keyed.size()].begin()->second),
          mode == Mode::kIndices ? "Number them alike" : "Stamp them by one clock"));
    }
    v1::UnpairedFiles unpaired;
    unpaired.set_sensor(sensor);
    const auto note = [&](const std::string& path) {
      if (named.insert(path).second) unpaired.add_names(base::Printable(path));
    };
    for (const auto& [key, path] : keyed[i]) note(path);
    for (const std::string& path : sensors[i].paths) note(path);  // Those without a number.
    if (!unpaired.names().empty()) *pairing.report.add_unpaired() = std::move(unpaired);
  }
}

}  // namespace

Pairing PairFiles(const std::vector<SensorFiles>& sensors, int first_shot) {
  Numbers numbers;
  for (const SensorFiles& files : sensors) numbers.push_back(ReadNameNumbers(files.paths));
  ChooseIndicesOfLoneFiles(numbers);
  const bool by_time = std::ranges::all_of(numbers, [](const auto& files) {
    return std::ranges::any_of(files, [](const NameNumbers& n) { return n.time_ns.has_value(); });
  });
  std::vector<Keyed> keyed;
  for (size_t i = 0; i < sensors.size(); ++i)
    keyed.push_back(KeyFiles(sensors[i], numbers[i], by_time));
  Mode mode = std::ranges::all_of(keyed, LooksLikeTicks) ? Mode::kTicks : Mode::kIndices;
  if (by_time) mode = Mode::kNanoseconds;

  const Groups groups = Group(keyed, mode);
  Pairing pairing;
  for (const auto& [key, group] : groups) {
    auto& shot = pairing.shots.emplace_back();
    for (const auto& [sensor, own] : group) shot[sensors[sensor].sensor] = keyed[sensor].at(own);
  }
  pairing.report.set_first_shot(first_shot);
  ReportUnpaired(sensors, keyed, mode, pairing);
  if (mode != Mode::kIndices) ReportOffsets(sensors, groups, mode, pairing.report);
  return pairing;
}

}  // namespace boresight::client
