// Runs the target named by BORESIGHT_FUZZ_TARGET, after writing its seeds into the folder
// BORESIGHT_FUZZ_CORPUS. With no target named, it lists them.

#include <cstdint>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iostream>

#include "tests/fuzz/target.h"

namespace {

boresight::fuzz::Target chosen;

void WriteSeeds(const std::filesystem::path& folder) {
  std::filesystem::create_directories(folder);
  int number = 0;
  for (const std::string& seed : chosen.seeds()) {
    std::ofstream(folder / ("seed-" + std::to_string(++number)), std::ios::binary) << seed;
  }
}

}  // namespace

extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) {
  const char* name = std::getenv("BORESIGHT_FUZZ_TARGET");
  for (const boresight::fuzz::Target& target : boresight::fuzz::Targets()) {
    if (name == nullptr) std::cout << target.name << '\n';
    if (name != nullptr && target.name == name) chosen = target;
  }
  if (!chosen.read) std::exit(name == nullptr ? EXIT_SUCCESS : EXIT_FAILURE);
  if (const char* corpus = std::getenv("BORESIGHT_FUZZ_CORPUS")) WriteSeeds(corpus);
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  chosen.read({reinterpret_cast<const char*>(data), size});
  return 0;
}
