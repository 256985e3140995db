// Each fuzz target on its seeds, and on seeded damage to them: it reads or refuses, and nothing
// else.

#include <gtest/gtest.h>

#include <array>
#include <random>

#include "tests/fuzz/target.h"

namespace boresight::fuzz {

void PrintTo(const Target& target, std::ostream* out) { *out << target.name; }

namespace {

using namespace std::string_view_literals;

constexpr auto kAwkward = std::to_array<std::string_view>({"\0\0\0\0"sv,
                                                           "\xFF\xFF\xFF\xFF",
                                                           "\xFF\xFF\xFF\x7F",
                                                           "\0\0\0\x80"sv,
                                                           "4294967295",
                                                           "-1",
                                                           "0",
                                                           "nan",
                                                           "1e308",
                                                           "\n",
                                                           "\r",
                                                           ",",
                                                           ";",
                                                           "\"",
                                                           "#",
                                                           ":",
                                                           " ",
                                                           "[",
                                                           "{",
                                                           "<"});

void Damage(std::string& bytes, const std::string& other, std::mt19937& random) {
  const size_t at = random() % (bytes.size() + 1);
  const size_t length = 1 + random() % 16;
  const std::string_view awkward = kAwkward[random() % kAwkward.size()];
  switch (random() % 6) {
    case 0:
      if (at < bytes.size()) bytes[at] = static_cast<char>(bytes[at] ^ 1 << random() % 8);
      break;
    case 1:
      bytes.replace(at, awkward.size(), awkward);
      break;
    case 2:
      bytes.insert(at, awkward);
      break;
    case 3:
      bytes.erase(at, length);
      break;
    case 4:
      bytes.insert(at, bytes.substr(at, length));
      break;
    default:
      bytes.insert(at, other, random() % (other.size() + 1), 4 * length);
  }
}

class Parser : public testing::TestWithParam<Target> {};

TEST_P(Parser, ReadsItsSeedsAndReadsOrRefusesThemCutOrDamaged) {
  constexpr size_t kCuts = 600;
  constexpr int kDamaged = 2000;
  const Target& target = GetParam();
  const std::vector<std::string> seeds = target.seeds();
  ASSERT_FALSE(seeds.empty());
  int refused = 0;
  for (size_t i = 0; i < seeds.size(); ++i) {
    const std::string& seed = seeds[i];
    ASSERT_TRUE(target.read(seed)) << "seed " << i + 1;
    for (size_t size = 0; size < seed.size(); size += 1 + seed.size() * seeds.size() / kCuts) {
      ASSERT_NO_THROW(refused += target.read(seed.substr(0, size)) ? 0 : 1)
          << "seed " << i + 1 << " cut to " << size << " bytes";
    }
  }
  std::mt19937 random(1);
  for (int trial = 0; trial < kDamaged; ++trial) {
    std::string bytes = seeds[trial % seeds.size()];
    for (int i = 0; i <= trial % 3; ++i) Damage(bytes, seeds[random() % seeds.size()], random);
    ASSERT_NO_THROW(refused += target.read(bytes) ? 0 : 1) << testing::PrintToString(bytes);
  }
  EXPECT_GT(refused, 0);
}

INSTANTIATE_TEST_SUITE_P(Fuzz, Parser, testing::ValuesIn(Targets()),
                         [](const auto& info) { return info.param.name; });

}  // namespace
}  // namespace boresight::fuzz
