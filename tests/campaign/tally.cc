#include "tests/campaign/tally.h"

#include <fmt/format.h>

#include <map>

namespace boresight::campaign {
namespace {

std::string Cell(const Share& share) {
  if (share.all == 0) return "";
  return fmt::format("{}/{} ({:.0f}%)", share.some, share.all, 100.0 * share.some / share.all);
}

std::string FamilyRow(const std::string& name, const Tally& tally) {
  return fmt::format("| {} | {} | {} | {} | {} | {} | {} | {} | {} | {} | {} |\n", name, tally.jobs,
                     tally.wrong_passes, Cell(tally.sound_pass), Cell(tally.sufficient_pass),
                     Cell(tally.accurate_pass), Cell(tally.false_wrong), Cell(tally.confirmed),
                     Cell(tally.refuted), Cell(tally.positions_covered),
                     Cell(tally.rotations_covered));
}

std::string ByFamily(const std::vector<Outcome>& outcomes) {
  std::map<std::string, Tally> tallies;
  for (const Outcome& outcome : outcomes) tallies[outcome.family].Add(outcome);
  std::string table =
      "| Family | Jobs | Wrong passes | Sound jobs that pass | Of those whose data suffice | Of "
      "those that are accurate | False WRONG | True versions RIGHT | Wrong versions WRONG | "
      "Positions covered | Rotations covered |\n|---|---|---|---|---|---|---|---|---|---|---|\n";
  for (const auto& [name, tally] : tallies) table += FamilyRow(name, tally);
  return table + FamilyRow("All", TallyOf(outcomes));
}

std::string MistakeOf(const Outcome& outcome) {
  return outcome.mistake.empty() ? "none" : outcome.mistake;
}

std::string ByMistake(const std::vector<Outcome>& outcomes) {
  std::map<std::string, Tally> tallies;
  for (const Outcome& outcome : outcomes) tallies[MistakeOf(outcome)].Add(outcome);
  std::string table =
      "| Mistake | Jobs | Refused | Passes | Wrong passes | Of those, hidden | False "
      "WRONG | Of those, hidden |\n|---|---|---|---|---|---|---|---|\n";
  for (const auto& [name, tally] : tallies) {
    table += fmt::format("| {} | {} | {} | {} | {} | {} | {} | {} |\n", name, tally.jobs,
                         tally.refused, tally.passes, tally.wrong_passes, tally.hidden_passes,
                         Cell(tally.false_wrong), tally.hidden_false_wrong);
  }
  return table;
}

std::string FaultOf(const Outcome& outcome) {
  if (outcome.answer == Answer::kThrew) return "Threw: " + outcome.reasons;
  if (outcome.IsFalseWrong()) return "False WRONG: " + outcome.reasons;
  if (!outcome.IsWrongPass()) return "";
  return fmt::format("Wrong {}, by {:.2f} tolerances",
                     outcome.answer == Answer::kPass ? "PASS" : "RIGHT", outcome.error);
}

std::string Faults(const std::vector<Outcome>& outcomes) {
  std::string rows;
  for (const Outcome& outcome : outcomes) {
    const std::string fault = FaultOf(outcome);
    if (fault.empty()) continue;
    rows += fmt::format(
        "| {} | {} | {} | {} | {} |\n", outcome.seed, outcome.family, fault,
        outcome.mistake.empty() ? "none" : outcome.slip,
        outcome.assumed_sigmas ? fmt::format("{:.1f} sigmas", *outcome.assumed_sigmas) : "No");
  }
  if (rows.empty()) return "";
  return "| Seed | Family | Fault | Mistake | Under assumptions |\n|---|---|---|---|---|\n" + rows +
         "\n";
}

}  // namespace

void Tally::Add(const Outcome& outcome) {
  const bool passed = outcome.answer == Answer::kPass || outcome.answer == Answer::kRight;
  ++jobs;
  threw += outcome.answer == Answer::kThrew ? 1 : 0;
  refused += outcome.answer == Answer::kRefused ? 1 : 0;
  passes += passed ? 1 : 0;
  wrong_passes += outcome.IsWrongPass() ? 1 : 0;
  hidden_passes += outcome.IsWrongPass() && outcome.IsHidden() ? 1 : 0;
  hidden_false_wrong += outcome.IsFalseWrong() && outcome.IsHidden() ? 1 : 0;
  if (outcome.role == Role::kCheckOfTrue) {
    false_wrong.Count(outcome.IsFalseWrong());
    confirmed.Count(passed);
  }
  if (outcome.role == Role::kCheckOfWrong) refuted.Count(outcome.answer == Answer::kWrong);
  if (!outcome.mistake.empty()) return;
  positions_covered.all = rotations_covered.all += outcome.poses;
  positions_covered.some += outcome.positions_covered;
  rotations_covered.some += outcome.rotations_covered;
  if (outcome.role != Role::kCalibration) return;
  sound_pass.Count(passed);
  if (outcome.suffices) sufficient_pass.Count(passed);
  if ((passed || outcome.answer == Answer::kReview) && outcome.error <= 0.5)
    accurate_pass.Count(passed);
}

bool Tally::MeetsLimits() const {
  return wrong_passes == hidden_passes && false_wrong.some == hidden_false_wrong && threw == 0 &&
         10 * sufficient_pass.some >= 9 * sufficient_pass.all;
}

Tally TallyOf(const std::vector<Outcome>& outcomes) {
  Tally tally;
  for (const Outcome& outcome : outcomes) tally.Add(outcome);
  return tally;
}

std::string Summarise(const std::vector<Outcome>& outcomes) {
  const Tally all = TallyOf(outcomes);
  double processor_s = 0;
  for (const Outcome& outcome : outcomes) processor_s += outcome.processor_s;
  return fmt::format(
      "{}\n{}\n{}{} jobs took {:.0f} processor seconds, and {} threw. The limits are {}.\n",
      ByFamily(outcomes), ByMistake(outcomes), Faults(outcomes), all.jobs, processor_s, all.threw,
      all.MeetsLimits() ? "met" : "not met");
}

}  // namespace boresight::campaign
