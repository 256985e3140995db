#include "client/cli/evidence_tables.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>
#include <vector>

#include "base/text.h"

namespace boresight::cli {

std::string SceneTable(const v1::Calibration& result) {
  std::string rows;
  for (const v1::Sensor& listed : result.provenance().spec().sensors()) {
    const auto found = result.sensors().find(listed.name());
    if (found == result.sensors().end() || !found->second.has_scene()) continue;
    const v1::SceneContribution& scene = found->second.scene();
    rows += fmt::format("  {:<20}{:7}{:12}{:9.0f}%{:9.0f}%\n", base::Printable(listed.name()),
                        scene.shots(), scene.structures(), 100 * scene.translation_share(),
                        100 * scene.rotation_share());
  }
  if (rows.empty()) return rows;
  return fmt::format("\n{:<22}{:>7}{:>12}{:>10}{:>10}\n{}", "From the surroundings", "shots",
                     "structures", "position", "rotation", rows) +
         "  The percentages are the shares of each variance that they removed.\n";
}

std::string AssumptionList(const v1::Calibration& result) {
  std::vector<std::pair<std::string, std::vector<std::string>>> kinds;  // As first met.
  for (const v1::Assumption& assumption : result.assumptions()) {
    std::string words = base::Lowercase(assumption.name());
    std::ranges::replace(words, '_', ' ');
    auto kind = std::ranges::find(kinds, words, [](const auto& entry) { return entry.first; });
    if (kind == kinds.end()) kind = kinds.insert(kind, {words, {}});
    for (const std::string& owner : {assumption.sensor(), assumption.target()}) {
      if (!owner.empty() && std::ranges::count(kind->second, owner) == 0)
        kind->second.push_back(owner);
    }
  }
  std::string text = kinds.empty() ? "" : "\nTaken on trust (--json says more)\n";
  for (const auto& [words, owners] : kinds) {
    const std::string line =
        fmt::format("{}{}{}", words, owners.empty() ? "" : ": ", fmt::join(owners, ", "));
    text += "  " + base::Printable(line) + "\n";
  }
  return text;
}

}  // namespace boresight::cli
