#include "client/cli/exchange_flags.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/rigs.h"
#include "base/text.h"

namespace boresight::cli {
namespace {

[[noreturn]] void RefuseFlag(const std::string& value, const std::string& form) {
  throw client::Error(
      v1::ERROR_REASON_INVALID_REQUEST,
      fmt::format("{} is not understood. Give {}, once for a sensor.", base::Quoted(value), form));
}

std::array<double, 3> ParseHousing(std::string text, const std::string& form) {
  const std::string given = text;
  std::ranges::replace(text, ',', ' ');
  const std::vector<std::string_view> words = exchange::WordsOf(text);
  if (words.size() != 1 && words.size() != 3) RefuseFlag(given, form);
  std::array<double, 3> offset_m = {};
  for (size_t i = 0; i < words.size(); ++i) {
    const std::optional<double> number = exchange::NumberIn(words[i]);
    if (!number || std::abs(*number) > base::kLargestHousingM) RefuseFlag(given, form);
    offset_m[3 - words.size() + i] = *number;
  }
  return offset_m;
}

// An empty message if the server has no such thing.
template <typename Get>
auto OrEmpty(const Get& get) -> decltype(get()) {
  try {
    return get();
  } catch (const client::Error& error) {
    if (error.reason() != v1::ERROR_REASON_NOT_FOUND) throw;
    return {};
  }
}

}  // namespace

std::map<std::string, std::string> BySensor(const std::vector<std::string>& values,
                                            const std::string& form) {
  std::map<std::string, std::string> found;
  for (const std::string& value : values) {
    const size_t equals = value.find('=');
    if (equals == std::string::npos || equals == 0 || equals + 1 == value.size() ||
        !found.emplace(value.substr(0, equals), value.substr(equals + 1)).second)
      RefuseFlag(value, form);
  }
  return found;
}

exchange::Stated StatedByFlags(const Arguments& arguments) {
  exchange::Stated stated;
  const std::string form = "--sensor NAME=KIND or NAME=KIND:FRAME, with lidar, scanner or camera";
  const std::map<std::string, std::string> sensors = BySensor(arguments.sensors, form);
  for (const std::string& flag : arguments.sensors) {
    const auto& [name, value] = *sensors.find(flag.substr(0, flag.find('=')));
    const size_t colon = value.find(':');
    const v1::SensorKind kind = exchange::KindNamed(value.substr(0, colon));
    if (kind == v1::SENSOR_KIND_UNSPECIFIED) RefuseFlag(flag, form);
    stated.sensors.push_back(
        {name, kind,
         colon == std::string::npos ? "" : recording::FrameName(value.substr(colon + 1))});
  }
  for (const std::string& name : arguments.optical) stated.optical[name] = true;
  for (const std::string& name : arguments.x_forward) {
    if (!stated.optical.emplace(name, false).second)
      RefuseFlag(name, "either --optical or --x-forward");
  }
  const std::string housing = fmt::format(
      "--housing SENSOR=Z or SENSOR=X,Y,Z, in metres up to {:g}", base::kLargestHousingM);
  for (const auto& [name, value] : BySensor(arguments.housings, housing))
    stated.housings_m[name] = ParseHousing(value, housing);
  return stated;
}

v1::Rig FetchKnownRig(const client::Client& client, const std::string& vehicle) {
  return base::KnownRig(OrEmpty([&] { return client.GetRig(vehicle); }),
                        OrEmpty([&] { return client.GetActiveCalibration(vehicle); }));
}

}  // namespace boresight::cli
