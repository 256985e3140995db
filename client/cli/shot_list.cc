#include "client/cli/shot_list.h"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "base/exclusion.h"
#include "base/text.h"

namespace boresight::cli {

std::string SequenceSummary(const v1::JobSpec& spec) {
  int unpaired = 0;
  for (const v1::UnpairedFiles& files : spec.sequence().unpaired()) unpaired += files.names_size();
  std::string line = fmt::format("The sequence gives shots {} to {}", spec.sequence().first_shot(),
                                 spec.shots_size());
  if (unpaired > 0) {
    line +=
        fmt::format(", and leaves {} file{} without a partner", unpaired, unpaired == 1 ? "" : "s");
  }
  return line + ".";
}

std::string ShotList(const v1::JobSpec& spec, const Findings& findings) {
  constexpr int kMostListed = 40;
  int first = spec.sequence().first_shot();
  if (!spec.recordings().empty() && (first < 1 || spec.recordings(0).first_shot() < first))
    first = spec.recordings(0).first_shot();
  const int last = spec.shots_size();
  if (first < 1 || first > last) return "";
  const bool all = last - first < kMostListed;
  std::string text = all ? "\nShots\n" : "\nShots (--json lists them all, in the spec)\n";
  for (int shot = first; shot <= last; ++shot) {
    if (!all && shot != first && shot != last &&
        std::ranges::count(findings, shot, &v1::Finding::shot) == 0) {
      continue;
    }
    const bool excluded = base::IsExcluded(spec, shot);
    const v1::Shot& listed = spec.shots(shot - 1);
    std::vector<std::string> names;
    for (const v1::Capture& capture : excluded ? listed.excluded_captures() : listed.captures()) {
      if (capture.inputs().empty()) continue;
      names.push_back(base::Printable(capture.inputs(0).name()));
      if (capture.inputs_size() > 1)
        names.back() += fmt::format(" (+{})", capture.inputs_size() - 1);
    }
    if (excluded) names.emplace_back("(excluded)");
    text += fmt::format("{:5}  {}\n", shot, fmt::join(names, "  "));
  }
  return text;
}

}  // namespace boresight::cli
