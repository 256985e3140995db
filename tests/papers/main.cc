// Runs one paper's experiments, and prints each trial as a line of JSON for publish.py.
//
// Usage: papers pusztai|park|fan|graeter [PERCENT_OF_THE_TRIALS]

#include <fmt/format.h>

#include <cstdlib>

#include "tests/papers/trials.h"

int main(int argc, char** argv) {
  namespace papers = boresight::papers;
  const std::map<std::string, void (*)(const papers::Trials&)> runs = {
      {"pusztai", papers::Pusztai},
      {"park", papers::Park},
      {"fan", papers::Fan},
      {"graeter", papers::Graeter}};
  const double percent = argc > 2 ? std::strtod(argv[2], nullptr) : 100;
  if (argc < 2 || !runs.contains(argv[1]) || !(percent > 0)) {
    fmt::print(stderr, "Usage: papers pusztai|park|fan|graeter [PERCENT_OF_THE_TRIALS]\n");
    return 2;
  }
  runs.at(argv[1])({percent / 100});
}
