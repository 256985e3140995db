#include "core/formats/return_fields.h"

#include <algorithm>
#include <array>
#include <initializer_list>
#include <string_view>
#include <utility>

#include "core/formats/text.h"

namespace boresight {
namespace {

class FieldNames {
 public:
  explicit FieldNames(const std::vector<std::string>& names) {
    constexpr std::string_view kCloudCompare = "scalar";  // Its prefix for every extra field.
    for (const std::string& name : names) {
      plain_.push_back(LettersAndDigits(name));
      if (plain_.back().starts_with(kCloudCompare)) plain_.back().erase(0, kCloudCompare.size());
      // LettersAndDigits would make seconds of "time (µs)".
      for (const std::string_view micro : {"\u00B5s", "\u03BCs", "\xB5s"}) {
        if (name.find(micro) != std::string::npos && plain_.back().ends_with('s')) {
          plain_.back().insert(plain_.back().size() - 1, "u");
          break;
        }
      }
    }
  }

  // The field with the first of these names that any has.
  std::optional<size_t> Find(std::initializer_list<std::string_view> wanted) const {
    for (const std::string_view name : wanted) {
      const auto found = std::ranges::find(plain_, name);
      if (found != plain_.end()) return found - plain_.begin();
    }
    return std::nullopt;
  }

 private:
  std::vector<std::string> plain_;
};

std::optional<TimeField> FindTimeWithUnit(const FieldNames& names) {
  constexpr auto kTimeUnits = std::to_array<std::pair<std::string_view, double>>({{"s", 1},
                                                                                  {"sec", 1},
                                                                                  {"ms", 1e-3},
                                                                                  {"us", 1e-6},
                                                                                  {"usec", 1e-6},
                                                                                  {"ns", 1e-9},
                                                                                  {"nsec", 1e-9}});
  for (const std::string stem : {"time", "timestamp", "offsettime", "timeoffset", "t"}) {
    for (const auto& [unit, seconds] : kTimeUnits) {
      // "times", "timestamps" and "ts" may be plurals and abbreviations.
      if (const auto index = names.Find({stem + std::string(unit)}))
        return TimeField{*index, seconds, unit != "s"};
    }
  }
  return std::nullopt;
}

std::optional<TimeField> FindTime(const FieldNames& names, std::span<const ScalarType> types,
                                  bool of_livox) {
  if (const auto stated = FindTimeWithUnit(names)) return stated;
  if (const auto index = names.Find({"adjustedtime"})) return TimeField{*index, 1e-6};  // VeloView.
  const auto index = names.Find({"time", "t", "timestamp", "offsettime", "timeoffset", "gpstime"});
  if (!index) return std::nullopt;
  // Ouster, Livox and Autoware count nanoseconds in integers. Velodyne, Hesai and RoboSense give
  // seconds as floats. Only Livox's `timestamp` is a float of nanoseconds.
  const bool integer = types.empty() ? index == names.Find({"offsettime"})
                                     : types[*index] != ScalarType::kFloat32 &&
                                           types[*index] != ScalarType::kFloat64;
  const bool nanoseconds = integer || (of_livox && index == names.Find({"timestamp"}));
  return TimeField{*index, nanoseconds ? 1e-9 : 1};
}

}  // namespace

ReturnFields FindReturnFields(const std::vector<std::string>& names,
                              std::span<const ScalarType> types) {
  const FieldNames fields(names);
  const bool of_livox = fields.Find({"tag"}) && fields.Find({"line"});
  std::optional<size_t> ring = fields.Find({"ring", "channel", "laserid"});
  if (!ring && of_livox) ring = fields.Find({"line"});
  return {ring,
          fields.Find({"intensity", "intensities", "reflectivity", "reflectance", "remission",
                       "signal", "amplitude", "rssi", "i"}),
          FindTime(fields, types, of_livox)};
}

}  // namespace boresight
