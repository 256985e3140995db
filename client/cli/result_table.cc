#include "client/cli/result_table.h"

#include <fmt/format.h>

#include <cmath>
#include <sstream>
#include <vector>

#include "base/text.h"
#include "client/rotation.h"

namespace boresight::cli {
namespace {

using base::Printable;
using client::Triple;

// Keeps a tiny negative number from showing as -0.0.
Triple Rounded(Triple values, double step) {
  for (double& value : values) value = std::round(value / step) * step + 0.0;
  return values;
}

std::string Headline(const v1::Calibration& result) {
  std::string meaning = "no solution, so no version was stored";
  if (result.has_version()) {
    meaning = fmt::format("version {} {}", result.version(),
                          result.verdict() == v1::VERDICT_PASS
                              ? "is within tolerance"
                              : "was solved, but not made active: see the findings");
  }
  return fmt::format("{}  {}: {}\n", VerdictWord(result.verdict()), Printable(result.vehicle()),
                     meaning);
}

std::string PoseBlock(const std::string& reference, const std::string& name,
                      const v1::SensorCalibration& sensor) {
  const v1::Pose& pose = sensor.reference_from_sensor();
  const v1::Vector3& t = pose.translation_m();
  const Triple mm = Rounded({1000 * t.x(), 1000 * t.y(), 1000 * t.z()}, 0.1);
  const Triple rpy = Rounded(client::RpyDegFromQuaternion(pose.rotation()), 0.01);
  // For a camera, a point straight ahead.
  const Triple example = sensor.has_intrinsics() ? Triple{0, 0, 1} : Triple{1, 0, 0};
  return fmt::format("\n{}_from_{}\n", reference, name) +
         fmt::format("  position     x {:8.1f}       y {:8.1f}     z {:8.1f}   ± {:.1f} mm\n",
                     mm[0], mm[1], mm[2], 1000 * sensor.translation_95_m()) +
         fmt::format("  rotation  roll {:8.2f}   pitch {:8.2f}   yaw {:8.2f}   ± {:.2f} deg\n",
                     rpy[0], rpy[1], rpy[2], sensor.rotation_95_deg()) +
         fmt::format("  The point ({:g}) m in {} is ({:.3f}) m in {}.\n", fmt::join(example, ", "),
                     name, fmt::join(Rounded(client::Transform(pose, example), 0.001), ", "),
                     reference);
}

std::string Poses(const v1::Calibration& result) {
  const v1::JobSpec& spec = result.provenance().spec();
  std::string text;
  for (const v1::Sensor& sensor : spec.sensors()) {  // In the job file's order.
    const auto solved = result.sensors().find(sensor.name());
    if (solved == result.sensors().end() || sensor.name() == result.reference()) continue;
    text += PoseBlock(Printable(result.reference()), Printable(sensor.name()), solved->second);
  }
  if (text.empty()) return text;
  return text + fmt::format("\n± is at 95% confidence. The tolerance is {:g} mm and {:g} deg.\n",
                            1000 * spec.tolerance().translation_m(),
                            spec.tolerance().rotation_deg());
}

std::string Paragraph(const std::string& text) {
  constexpr size_t kWidth = 80;
  const std::string indent = "   ";
  std::string lines;
  std::string line = indent;
  std::istringstream words(text);
  for (std::string word; words >> word;) {
    if (line != indent && line.size() + word.size() >= kWidth) {
      lines += line + "\n";
      line = indent;
    }
    line += " " + word;
  }
  return lines + line + "\n";
}

std::string FindingBlock(const v1::Finding& finding) {
  std::vector<std::string> about;
  if (!finding.sensor().empty()) about.push_back("sensor " + finding.sensor());
  if (!finding.target().empty()) about.push_back("target " + finding.target());
  if (finding.shot() > 0) about.push_back(fmt::format("shot {}", finding.shot()));
  if (!finding.blocking()) about.emplace_back("only a note");
  std::string title = finding.reason();
  if (!about.empty()) title += fmt::format(" ({})", fmt::join(about, ", "));
  return "  " + Printable(title) + "\n" + Paragraph(Printable(finding.message()));
}

}  // namespace

std::string VerdictWord(v1::Verdict verdict) {
  if (verdict == v1::VERDICT_UNSPECIFIED || !v1::Verdict_IsValid(verdict)) return "";
  return v1::Verdict_Name(verdict).substr(std::string_view("VERDICT_").size());
}

std::string ResultTable(const v1::Calibration& result) {
  std::string text = Headline(result) + Poses(result);
  if (!result.findings().empty()) text += "\nFindings\n";
  for (const v1::Finding& finding : result.findings()) text += FindingBlock(finding);
  return text;
}

}  // namespace boresight::cli
