#include "client/cli/evaluation_table.h"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "base/text.h"
#include "client/cli/finding_list.h"
#include "client/cli/shot_list.h"

namespace boresight::cli {
namespace {

std::string Bands(const v1::Evaluation& evaluation) {
  std::vector<std::pair<std::string, std::string>> tables;  // Titles and rows, as first met.
  for (const v1::ErrorBand& band : evaluation.bands()) {
    const std::string title = base::Printable(
        fmt::format("{}: from {} into {}", band.target(), band.range_sensor(), band.camera()));
    auto table = std::ranges::find(tables, title, [](const auto& entry) { return entry.first; });
    if (table == tables.end()) table = tables.emplace(table, title, "");
    table->second += fmt::format("  {:6.2f} to {:6.2f}{:8}{:10.2f}{:10.2f}\n", band.from_m(),
                                 band.to_m(), band.edges(), band.mean_px(), band.sigma_px());
  }
  std::string text;
  for (const auto& [title, rows] : tables) {
    text += fmt::format("\n{}\n{:>18}{:>8}{:>10}{:>10}\n{}", title, "distance m", "edges",
                        "mean px", "sigma px", rows);
  }
  return text;
}

}  // namespace

std::string EvaluationTable(const v1::Evaluation& evaluation) {
  const int edges = evaluation.edges_size();
  const std::string outcome =
      edges == 0 ? "no edge was found, so nothing was measured"
                 : fmt::format("measured on {} edge{}", edges, edges == 1 ? "" : "s");
  return fmt::format("{}, version {}: {}\n", base::Printable(evaluation.vehicle()),
                     evaluation.version(), outcome) +
         Bands(evaluation) + ShotList(evaluation.spec(), evaluation.findings()) +
         FindingList(evaluation.findings());
}

}  // namespace boresight::cli
