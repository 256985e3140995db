#include "client/cli/comparison_table.h"

#include <fmt/format.h>

#include <cmath>

#include "base/lens_words.h"
#include "base/text.h"

namespace boresight::cli {
namespace {

std::string Remarks(const v1::SensorShift& shift) {
  std::string text;
  if (shift.movement() == v1::MOVEMENT_MOVED) text = "  MOVED";
  if (shift.movement() == v1::MOVEMENT_UNSURE) text = "  this or another MOVED";
  return shift.intrinsics_changed() ? text + "  new intrinsics" : text;
}

// With no -0.0.
double Millimetres(double length_m) { return std::round(10'000 * length_m) / 10 + 0.0; }

}  // namespace

std::string ComparisonTable(const v1::Comparison& comparison) {
  if (comparison.from_version() == 0) return "";
  std::string text =
      comparison.to_version() == 0
          ? fmt::format("\nSince version {}", comparison.from_version())
          : fmt::format("{}: from version {} to version {}", base::Printable(comparison.vehicle()),
                        comparison.from_version(), comparison.to_version());
  if (comparison.anchor().empty()) {
    text += ", with no sensor in common\n";
  } else {
    text += fmt::format(", taking {} to have stayed\n{:22}{:>8}\n",
                        base::Printable(comparison.anchor()), "",
                        fmt::join(std::array{"x mm", "y mm", "z mm", "mm", "deg", "sigmas"}, ""));
  }
  for (const v1::SensorShift& shift : comparison.shifts()) {
    const v1::Vector3& t = shift.translation_m();
    text += fmt::format("  {:<20}{:8.1f}{:8.1f}{:8.1f}{:8.1f}{:8.2f}{:8.1f}{}\n",
                        base::Printable(shift.sensor()), Millimetres(t.x()), Millimetres(t.y()),
                        Millimetres(t.z()), Millimetres(shift.distance_m()), shift.angle_deg(),
                        shift.sigmas(), Remarks(shift));
  }
  for (const v1::SensorShift& shift : comparison.shifts()) {
    if (!shift.has_lens_difference()) continue;
    text += fmt::format("  The lenses of {} differ by {}.\n", base::Printable(shift.sensor()),
                        base::LensDifferenceWords(shift.lens_difference()));
  }
  for (const std::string& name : comparison.added())
    text += fmt::format("  {:<20}   added\n", base::Printable(name));
  for (const std::string& name : comparison.removed())
    text += fmt::format("  {:<20} removed\n", base::Printable(name));
  return text;
}

}  // namespace boresight::cli
