// Tries the verdict on seeded jobs. See docs/campaign.md.

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <fstream>
#include <map>

#include "tests/campaign/run.h"
#include "tests/campaign/tally.h"

namespace boresight::campaign {
namespace {

using Draw = std::function<Trial(uint32_t)>;

std::vector<Outcome> RunSeeds(uint32_t first_seed, size_t jobs, const std::string& only,
                              const Draw& draw) {
  std::vector<Outcome> outcomes;
  for (uint32_t seed = first_seed; outcomes.size() < jobs; ++seed) {
    if (!only.empty() && FamilyOf(seed).name != only) continue;
    outcomes.push_back(RunSeed(seed, draw).outcome);
    fmt::print("{}\n", ToLine(outcomes.back()));
    std::fflush(stdout);
  }
  fmt::print("\n");
  return outcomes;
}

// Only the jobs' lines have tabs. Of two lines for a seed, the later counts.
std::vector<Outcome> ReadRuns(const std::vector<std::string>& paths) {
  std::map<uint32_t, Outcome> by_seed;
  for (const std::string& path : paths) {
    std::ifstream file(path);
    for (std::string line; std::getline(file, line);) {
      if (line.find('\t') == std::string::npos) continue;
      const Outcome outcome = FromLine(line);
      by_seed[outcome.seed] = outcome;
    }
  }
  if (by_seed.empty()) throw std::invalid_argument("The files have no job's line.");
  std::vector<Outcome> outcomes;
  for (const auto& [seed, outcome] : by_seed) outcomes.push_back(outcome);
  return outcomes;
}

int Main(int argc, char** argv) {
  uint32_t first_seed = 1;
  size_t jobs = 3000;
  std::string only;
  std::optional<uint32_t> explain;
  std::vector<std::string> runs;
  std::vector<std::string> families;
  for (const Family& family : Families()) families.push_back(family.name);
  Draw draw = DrawTrial;
  std::map<std::string, Mistake> mistakes;
  for (const Mistake& mistake : AllMistakes()) mistakes[mistake.name] = mistake;

  CLI::App app("Tries the verdict on seeded jobs. The exit status is 1 if a limit is not met.");
  CLI::Option* of_a_run[] = {
      app.add_option("--first-seed", first_seed, "The first job's seed")->capture_default_str(),
      app.add_option("--jobs", jobs, "How many to run")
          ->capture_default_str()
          ->check(CLI::PositiveNumber),
      app.add_option("--only", only, "Skip the seeds of other families")
          ->check(CLI::IsMember(families))};
  CLI::Option* sum = app.add_option("--sum", runs, "Print the tables of earlier runs' output")
                         ->check(CLI::ExistingFile);
  CLI::Option* one =
      app.add_option("--explain", explain, "Print one job's make-up, findings and errors")
          ->excludes(sum);
  const auto choose_mistake = [&](const std::string& name) {
    draw = [mistake = mistakes.at(name)](uint32_t seed) { return DrawMistaken(seed, mistake); };
  };
  app.add_option_function<std::string>("--mistake", choose_mistake, "Make this one in every job")
      ->check(CLI::IsMember(mistakes))
      ->excludes(sum);
  for (CLI::Option* option : of_a_run) option->excludes(sum, one);
  CLI11_PARSE(app, argc, argv);

  if (explain) {
    const Report report = RunSeed(*explain, draw);
    fmt::print("{}\n{}", ToLine(report.outcome), report.explanation);
    return 0;
  }
  const std::vector<Outcome> outcomes =
      runs.empty() ? RunSeeds(first_seed, jobs, only, draw) : ReadRuns(runs);
  fmt::print("{}", Summarise(outcomes));
  return TallyOf(outcomes).MeetsLimits() ? 0 : 1;
}

}  // namespace
}  // namespace boresight::campaign

int main(int argc, char** argv) {
  try {
    return boresight::campaign::Main(argc, argv);
  } catch (const std::invalid_argument& error) {
    fmt::print(stderr, "{}\n", error.what());
    return 2;
  }
}
