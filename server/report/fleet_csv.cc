#include "server/report/fleet_csv.h"

#include <fmt/format.h>
#include <google/protobuf/util/time_util.h>

#include <algorithm>
#include <vector>

#include "base/standing.h"
#include "base/text.h"
#include "server/convert/geometry.h"
#include "server/report/sensors.h"
#include "server/store/fleet_list.h"

namespace boresight::server {
namespace {

// The byte-order mark is how Excel tells that a file is UTF-8.
constexpr const char* kCsvHead =
    "\xEF\xBB\xBF"
    "vehicle,attention,version,verdict,standing,calibrated,reference,sensor,serial,sensor_standing,"
    "x_m,y_m,z_m,qx,qy,qz,qw,roll_deg,pitch_deg,yaw_deg,translation_95_m,rotation_95_deg\r\n";
constexpr size_t kCsvColumns = 22;

using Cells = std::vector<std::string>;

std::string CsvRow(Cells cells) {
  cells.resize(kCsvColumns);
  return fmt::format("{}\r\n", fmt::join(cells, ","));
}

const char* SensorStanding(const std::string& name, const v1::Standing& standing) {
  const auto among = [&](const auto& names) { return std::ranges::count(names, name) > 0; };
  return among(standing.refuted_sensors())     ? "refuted"
         : among(standing.unchecked_sensors()) ? "unchecked"
         : among(standing.confirmed_sensors()) ? "confirmed"
                                               : "measured";
}

std::string VehicleRows(const Store& store, const v1::Vehicle& vehicle) {
  Cells head = {CsvText(vehicle.name()), base::AttentionWords(vehicle.attention())};
  if (!vehicle.has_standing()) return CsvRow(head);
  const v1::Standing& standing = vehicle.standing();
  const v1::Calibration active = store.calibrations.Get(vehicle.name(), standing.version());
  head.insert(head.end(),
              {std::to_string(active.version()),
               v1::Verdict_Name(active.verdict()).substr(std::string_view("VERDICT_").size()),
               base::StandingWord(standing.state()),
               google::protobuf::util::TimeUtil::ToString(vehicle.calibrate_time()),
               CsvText(active.reference())});
  std::string rows;
  for (const std::string& name : SensorsInOrder(active)) {
    const v1::SensorCalibration& sensor = active.sensors().at(name);
    Cells cells = head;
    cells.insert(cells.end(),
                 {CsvText(name), CsvText(sensor.serial()), SensorStanding(name, standing)});
    const v1::Vector3& t = sensor.reference_from_sensor().translation_m();
    const v1::Quaternion& q = sensor.reference_from_sensor().rotation();
    const Vector3 rpy =
        Degrees(1) * RpyFromRotation(ToPose(sensor.reference_from_sensor()).linear());
    for (const double value :
         {t.x(), t.y(), t.z(), q.x(), q.y(), q.z(), q.w(), rpy.x(), rpy.y(), rpy.z()})
      cells.push_back(fmt::format("{:.9f}", value));
    // An imported pose's uncertainty is not known.
    if (!sensor.imported()) {
      for (const double radius : {sensor.translation_95_m(), sensor.rotation_95_deg()})
        cells.push_back(fmt::format("{:.6f}", radius));
    }
    rows += CsvRow(std::move(cells));
  }
  return rows;
}

}  // namespace

std::string CsvText(const std::string& text) {
  if (text.empty()) return text;
  const std::string lower = base::Lowercase(text);
  const size_t first = text.find_first_not_of(" \t");
  const bool is_formula = first != std::string::npos &&
                          std::string_view("=+-@'").find(text[first]) != std::string::npos;
  const bool is_value = lower.find_first_not_of("0123456789e.,:/+-%$() ") == std::string::npos ||
                        lower == "true" || lower == "false";
  std::string cell = is_formula || is_value ? "\"'" : "\"";
  for (const char c : text) {
    // Where the separator is a semicolon, a spreadsheet starts a new cell after one.
    if (cell.back() == ';' && std::string_view("=+-@").find(c) != std::string::npos) cell += '\'';
    cell.append(c == '"' ? 2 : 1, c);
  }
  return cell + '"';
}

std::string WriteFleetCsv(Store& store) {
  const VehicleFilter filter = {.order = v1::VEHICLE_ORDER_NAME};
  std::string csv = kCsvHead;
  for (FleetPage fleet = ListFleet(store.database, filter, {.size = 1000});;
       fleet = ListFleet(store.database, filter, {1000, *fleet.page.next_below}, fleet.next_key)) {
    for (const v1::Vehicle& vehicle : fleet.page.items) csv += VehicleRows(store, vehicle);
    if (!fleet.page.next_below) return csv;
  }
}

}  // namespace boresight::server
