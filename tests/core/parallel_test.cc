#include "core/parallel.h"

#include <gmock/gmock.h>

#include <mutex>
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

TEST(InParallel, NestsUnderALockThatOtherIndicesWant) {
  for (int round = 0; round < 50; ++round) {
    std::mutex mutex;
    std::vector<int> calls(120);
    InParallel(6, [&](int i) {
      const std::scoped_lock lock(mutex);
      InParallel(5, [&](int j) { InParallel(4, [&](int k) { ++calls.at(20 * i + 4 * j + k); }); });
    });
    EXPECT_EQ(calls, std::vector<int>(calls.size(), 1));
  }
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
