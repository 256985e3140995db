// What the poses rest on, and what follows from them.

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "base/lens_words.h"
#include "base/lidar_model.h"
#include "server/report/sections.h"
#include "server/report/sensors.h"

namespace boresight::server {
namespace {

// `Fitted` is a sensor or a detection.
template <typename Fitted>
std::string Residual(const Fitted& fitted) {
  if (fitted.has_residual_px()) return Fixed(fitted.residual_px(), 2) + " px";
  return fitted.has_residual_m() ? Millimetres(fitted.residual_m()) + " mm" : "";
}

std::string RangeOffset(const v1::SensorCalibration& sensor) {
  if (!sensor.has_range_offset_m()) return "";
  return fmt::format("{} ± {} mm", Millimetres(sensor.range_offset_m()),
                     Millimetres(sensor.range_offset_95_m()));
}

std::string LeaveOneOutError(const v1::SensorCalibration& sensor) {
  if (!sensor.has_leave_one_out()) return "";
  return fmt::format("{} mm, {}°", Millimetres(sensor.leave_one_out().translation_m()),
                     Fixed(sensor.leave_one_out().rotation_deg(), 3));
}

std::string MovementWords(const v1::SensorShift& shift) {
  const std::string words = shift.movement() == v1::MOVEMENT_STILL   ? "still"
                            : shift.movement() == v1::MOVEMENT_MOVED ? "moved"
                                                                     : "this or another moved";
  if (shift.has_lens_difference())
    return words + ", new intrinsics that differ by " +
           base::LensDifferenceWords(shift.lens_difference());
  return shift.intrinsics_changed() ? words + ", new intrinsics" : words;
}

}  // namespace

Html PixelErrorsSection(const v1::Calibration& calibration) {
  std::set<double> distances_m;
  std::map<std::pair<std::string, std::string>, std::map<double, std::string>> pairs;
  for (const v1::PixelError& error : calibration.pixel_errors()) {
    distances_m.insert(error.distance_m());
    pairs[{error.camera(), error.range_sensor()}][error.distance_m()] = Fixed(error.rms_px(), 2);
  }
  std::vector<std::string> headings = {"Camera", "Points of"};
  for (const double distance_m : distances_m)
    headings.push_back(fmt::format(">px at {:g} m", distance_m));
  Table table(headings);
  for (auto& [sensors, errors] : pairs) {
    std::vector<Html> cells = {sensors.first, sensors.second};
    for (const double distance_m : distances_m) cells.emplace_back(errors[distance_m]);
    table.Add(cells);
  }
  return Section("Expected pixel error",
                 "How far from its true pixel a point is drawn because the poses are uncertain, as "
                 "a root mean square. Errors of the intrinsics and the ranges come on top.",
                 table.ToHtml());
}

Html ComparisonSection(const v1::Comparison& comparison) {
  Table table({"Sensor", ">x mm", ">y mm", ">z mm", ">Shift mm", ">Turn °", ">Sigmas", ""});
  for (const v1::SensorShift& shift : comparison.shifts()) {
    const v1::Vector3& t = shift.translation_m();
    table.Add({shift.sensor(), Millimetres(t.x()), Millimetres(t.y()), Millimetres(t.z()),
               Millimetres(shift.distance_m()), Fixed(shift.angle_deg(), 3),
               Fixed(shift.sigmas(), 1), MovementWords(shift)},
              shift.movement() != v1::MOVEMENT_STILL);
  }
  for (const std::string& name : comparison.added())
    table.Add({name, "", "", "", "", "", "", "added"});
  for (const std::string& name : comparison.removed())
    table.Add({name, "", "", "", "", "", "", "removed"});
  return Section(fmt::format("Since version {}", comparison.from_version()),
                 comparison.anchor().empty()
                     ? Html("That version was active, and has no sensor in common with this.")
                     : Markup("Against the version that was active, taking {} to have stayed. "
                              "Chance gives about 2 sigmas.",
                              comparison.anchor()),
                 table.ToHtml());
}

Html SurroundingsSection(const v1::Calibration& calibration) {
  Table table({"Sensor", ">Shots", ">Structures", ">Position %", ">Rotation %"});
  for (const std::string& name : SensorsInOrder(calibration)) {
    const v1::SensorCalibration& sensor = calibration.sensors().at(name);
    if (!sensor.has_scene() || name == calibration.reference()) continue;
    const v1::SceneContribution& scene = sensor.scene();
    table.Add({Label(name, sensor), std::to_string(scene.shots()),
               std::to_string(scene.structures()), Fixed(100 * scene.translation_share(), 0),
               Fixed(100 * scene.rotation_share(), 0)});
  }
  return Section("The surroundings",
                 "What was matched beside any targets, and the share of each variance that it "
                 "removed. With no target, that is 100%.",
                 table.ToHtml());
}

Html TrustSection(const v1::Calibration& calibration) {
  Html items;
  for (const v1::Assumption& assumption : calibration.assumptions())
    items += Markup("<li><b>{}</b><p>{}</p></li>\n", assumption.name(), assumption.message());
  if (items.empty()) return {};
  return Section("Taken on trust", "The poses rely on these, and the captures could not test them.",
                 Markup("<ul class=\"findings\">\n{}</ul>\n", items));
}

Html FitSection(const v1::Calibration& calibration) {
  Table table({"Sensor", ">Residual", ">Range noise", ">Range offset", ">Leave-one-out error"});
  for (const std::string& name : SensorsInOrder(calibration)) {
    const v1::SensorCalibration& sensor = calibration.sensors().at(name);
    table.Add({Label(name, sensor), Residual(sensor),
               sensor.has_range_noise_m() ? Millimetres(sensor.range_noise_m()) + " mm" : "",
               RangeOffset(sensor), LeaveOneOutError(sensor)});
  }
  return Section("Fit",
                 "Residuals are root mean squares. A range offset must be subtracted from the "
                 "sensor's ranges.",
                 table.ToHtml());
}

Html RangeSensorsSection(const v1::Calibration& calibration) {
  Table table({"Sensor", "Model of its rays"});
  for (const std::string& name : SensorsInOrder(calibration)) {
    const v1::SensorCalibration& sensor = calibration.sensors().at(name);
    const std::string words = base::LidarModelWords(sensor.lidar_model());
    if (!words.empty()) table.Add({Label(name, sensor), words});
  }
  return Section("Range sensors",
                 "A beam has the first width at the sensor, and widens by the angle.",
                 table.ToHtml());
}

Html DetectionsSection(const v1::Calibration& calibration) {
  constexpr int kMostUsed = 100;
  Table table({">Shot", "Sensor", "Target", ">Measurements", ">Distance m", ">Residual", ""});
  int used = 0;
  for (const v1::Detection& seen : calibration.detections()) {
    if (!seen.rejected() && ++used > kMostUsed) continue;
    table.Add({std::to_string(seen.shot()), seen.sensor(), seen.target(),
               std::to_string(seen.measurements()), Fixed(seen.distance_m(), 2), Residual(seen),
               seen.rejected() ? "rejected" : "used"},
              seen.rejected());
  }
  return Section("Detections",
                 used <= kMostUsed ? Html("Each target in each capture.")
                                   : Markup("All that were rejected, and the first {} of the {} "
                                            "that were used. The version's JSON has the rest.",
                                            kMostUsed, used),
                 table.ToHtml());
}

}  // namespace boresight::server
