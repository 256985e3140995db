#include "client/cli/evaluation_table.h"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "base/text.h"
#include "client/cli/check_tables.h"
#include "client/cli/finding_list.h"
#include "client/cli/shot_list.h"

namespace boresight::cli {
namespace {

std::string Bands(const v1::Evaluation& evaluation) {
  std::vector<std::pair<std::string, std::string>> tables;  // Titles and rows, as first met.
  for (const v1::ErrorBand& band : evaluation.bands()) {
    const std::string title = base::Printable(fmt::format(
        "{}: from {} into {}", band.target().empty() ? "The surroundings" : band.target(),
        band.range_sensor(), band.camera()));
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

// The fit repeats those that are about the captures.
Findings WithThoseOfFit(const v1::Evaluation& evaluation) {
  Findings findings = evaluation.fit().findings();
  for (const v1::Finding& finding : evaluation.findings()) {
    const auto is_same = [&](const v1::Finding& other) {
      return other.SerializeAsString() == finding.SerializeAsString();
    };
    if (std::ranges::none_of(evaluation.fit().findings(), is_same)) *findings.Add() = finding;
  }
  return findings;
}

}  // namespace

std::string EvaluationTable(const v1::Evaluation& evaluation) {
  const int edges = evaluation.edges_size();
  const bool has_check = evaluation.check() != v1::CHECK_OUTCOME_UNSPECIFIED;
  const std::string outcome =
      edges > 0   ? fmt::format("measured on {} edge{}", edges, edges == 1 ? "" : "s")
      : has_check ? "no edge was found"
                  : "no edge was found, so nothing was measured";
  std::string text = fmt::format("{}, version {}: {}\n", base::Printable(evaluation.vehicle()),
                                 evaluation.version(), outcome);
  if (has_check) {
    text += fmt::format("{}  By the surroundings, it {}\n", CheckWord(evaluation.check()),
                        CheckMeaning(evaluation.check()));
  }
  const Findings findings = WithThoseOfFit(evaluation);
  return text + CheckTable(evaluation.fit()) + Bands(evaluation) +
         ShotList(evaluation.spec(), findings) + FindingList(findings);
}

}  // namespace boresight::cli
