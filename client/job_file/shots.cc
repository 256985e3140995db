#include "client/job_file/shots.h"

#include <fmt/core.h>

#include <functional>
#include <map>

#include "base/error.h"
#include "base/exclusion.h"
#include "base/text.h"
#include "client/job_file/pairing.h"

namespace boresight::client {
namespace {

v1::Hint ReadHint(const Field& field, NamedFiles& files) {
  field.AllowKeys({"crop_m", "corners_px", "points_px"});
  v1::Hint hint;
  hint.set_target(field.key());
  if (const auto crop = field.Find("crop_m")) {
    crop->AllowKeys({"min", "max"});
    *hint.mutable_crop_m()->mutable_min() = ToVector3(crop->Require("min").ThreeNumbers());
    *hint.mutable_crop_m()->mutable_max() = ToVector3(crop->Require("max").ThreeNumbers());
  }
  if (const auto corners = field.Find("corners_px")) {
    for (const Field& corner : corners->Items()) {
      const std::vector<double> uv = corner.Numbers(2);
      v1::Pixel& pixel = *hint.add_corners_px();
      pixel.set_u(uv[0]);
      pixel.set_v(uv[1]);
    }
  }
  if (const auto points = field.Find("points_px"))
    *hint.mutable_points_px() = files.AddFile(*points);
  return hint;
}

v1::Capture ReadCapture(const Field& field, const v1::JobSpec& spec, NamedFiles& files) {
  if (field.IsMapping()) field.AllowKeys({"file", "targets"});
  v1::Capture capture = ReadHints(field, spec, files);
  if (const auto file = field.IsMapping() ? field.Find("file") : field) {
    for (v1::Input& input : files.AddFiles(*file)) *capture.add_inputs() = std::move(input);
  }
  return capture;
}

// An excluded shot's files need not be readable. Those that are readable are still hashed, so that
// the server knows their age if a later job uses them.
void AddToLastShot(v1::JobSpec& spec, const std::function<v1::Capture()>& read) {
  try {
    spec.mutable_shots()->rbegin()->mutable_captures()->Add(read());
  } catch (const base::Error&) {
    if (!base::IsExcluded(spec, spec.shots_size())) throw;
  }
}

Pairing Pair(const Field& sequence, const std::vector<SensorFiles>& sensors, int first_shot) {
  std::map<std::filesystem::path, std::string> owners;
  for (const auto& [sensor, paths] : sensors) {
    for (const std::string& path : paths) {
      const auto [owner, is_new] =
          owners.emplace(std::filesystem::path(path).lexically_normal(), sensor);
      if (is_new) continue;
      sequence.Fail(fmt::format("the patterns of {} and {} both match {}. Narrow them.",
                                base::Quoted(owner->second), base::Quoted(sensor),
                                base::Quoted(path)));
    }
  }
  try {
    return PairFiles(sensors, first_shot);
  } catch (const base::Error& error) {
    sequence.Fail(error.what());
  }
}

}  // namespace

v1::Capture ReadHints(const Field& field, const v1::JobSpec& spec, NamedFiles& files) {
  v1::Capture capture;
  capture.set_sensor(field.key());
  if (!field.IsMapping()) return capture;
  if (const auto hints = field.Find("targets")) {
    if (spec.station().empty()) hints->AllowKeys(NamesOf(spec.targets()), "target");
    for (const Field& hint : hints->Entries()) *capture.add_hints() = ReadHint(hint, files);
  }
  return capture;
}

void ReadExclusions(const Field& exclude, v1::JobSpec& spec) {
  for (const Field& number : exclude.Items()) spec.add_exclude(number.Integer());
}

void ApplyExclusions(const Field& exclude, v1::JobSpec& spec) {
  try {
    base::SetAsideExcluded(spec);
  } catch (const base::Error& error) {
    exclude.Fail(error.what());
  }
}

void AddShots(const Field& shots, NamedFiles& files, v1::JobSpec& spec) {
  for (const Field& field : shots.Items()) {
    if (!spec.sensors().empty()) field.AllowKeys(NamesOf(spec.sensors()), "sensor");
    spec.add_shots();
    for (const Field& capture : field.Entries())
      AddToLastShot(spec, [&] { return ReadCapture(capture, spec, files); });
  }
}

void AddSequence(const Field& sequence, NamedFiles& files, v1::JobSpec& spec) {
  if (!spec.sensors().empty()) sequence.AllowKeys(NamesOf(spec.sensors()), "sensor");
  std::vector<v1::Capture> hinted;
  std::vector<Field> patterns;
  std::vector<SensorFiles> sensors;
  for (const Field& field : sequence.Entries()) {
    if (field.IsMapping()) field.AllowKeys({"file", "targets"});
    hinted.push_back(ReadHints(field, spec, files));
    patterns.push_back(field.IsMapping() ? field.Require("file") : field);
    sensors.push_back({field.key(), files.List(patterns.back())});
  }
  if (sensors.empty())
    sequence.Fail("it names no files. Give each sensor a pattern, such as '*.pcd'.");

  Pairing pairing = Pair(sequence, sensors, spec.shots_size() + 1);
  for (const auto& paths : pairing.shots) {
    spec.add_shots();
    for (size_t i = 0; i < sensors.size(); ++i) {
      const auto path = paths.find(sensors[i].sensor);
      if (path == paths.end()) continue;
      AddToLastShot(spec, [&] {
        v1::Capture capture = hinted[i];
        *capture.add_inputs() = files.Add(patterns[i], path->second);
        return capture;
      });
    }
  }
  *spec.mutable_sequence() = std::move(pairing.report);
}

}  // namespace boresight::client
