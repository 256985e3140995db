#include "core/parallel.h"

#include <gmock/gmock.h>

#include <stdexcept>
#include <string>
#include <thread>
#include <vector>

namespace boresight {
namespace {

TEST(InParallel, CallsEachIndexOnce) {
  for (const int count : {0, 1, 2, 1000}) {
    std::vector<int> calls(count);
    InParallel(count, [&](int i) { ++calls.at(i); });
    EXPECT_EQ(calls, std::vector<int>(count, 1));
  }
}

TEST(InParallel, TakesTheFirstOnTheCallersThread) {
  std::vector<std::thread::id> threads(8);
  InParallel(8, [&](int i) { threads[i] = std::this_thread::get_id(); });
  EXPECT_EQ(threads[0], std::this_thread::get_id());
}

TEST(InParallel, ThrowsWhatTheLowestIndexThrew) {
  const auto work = [](int i) {
    if (i >= 7) throw std::runtime_error(std::to_string(i));
  };
  for (int round = 0; round < 50; ++round)
    EXPECT_THAT([&] { InParallel(100, work); },
                testing::ThrowsMessage<std::runtime_error>(testing::StrEq("7")));
}

}  // namespace
}  // namespace boresight
