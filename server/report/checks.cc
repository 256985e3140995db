// What later captures have said of a version.

#include <fmt/format.h>

#include "server/report/sections.h"

namespace boresight::server {
namespace {

std::string OffsetText(const v1::PoseOffset& offset) {
  return fmt::format("{} ± {} mm, {} ± {}°", Millimetres(offset.distance_m()),
                     Millimetres(offset.translation_95_m()), Fixed(offset.angle_deg(), 2),
                     Fixed(offset.rotation_95_deg(), 2));
}

Html PooledText(const v1::CheckedSensor& sensor) {
  if (sensor.pooled_job_ids().empty()) return {};
  return Markup("{} <small>of {} checks</small>", OffsetText(sensor.pooled()),
                sensor.pooled_job_ids_size() + 1);
}

}  // namespace

Html ChecksSection(const Dossier& dossier) {
  Table table({"Check", "Outcome", "Sensor", ">Alone", ">With earlier checks"});
  for (const v1::Check& check : dossier.checks) {
    Html label = Markup("{}<br>{}", TimeText(check.create_time()), Code(check.job_id()));
    Html outcome =
        v1::CheckOutcome_Name(check.outcome()).substr(std::string_view("CHECK_OUTCOME_").size());
    const bool wrong = check.outcome() == v1::CHECK_OUTCOME_WRONG;
    if (check.sensors().empty()) table.Add({label, outcome, "", "", ""}, wrong);
    for (const v1::CheckedSensor& sensor : check.sensors()) {
      table.Add({label, outcome, sensor.sensor(), OffsetText(sensor.own()), PooledText(sensor)},
                wrong);
      label = outcome = Html();
    }
  }
  return Section("Latest checks",
                 "How far later captures put each sensor from where this version has it, newest "
                 "first. Each ± is at 95% confidence.",
                 table.ToHtml());
}

}  // namespace boresight::server
