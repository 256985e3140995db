#include "core/parallel.h"

#include <algorithm>
#include <atomic>
#include <exception>
#include <thread>
#include <vector>

namespace boresight {

void InParallel(int count, const std::function<void(int)>& work) {
  constexpr int kMostThreads = 4;  // Each holds a capture in memory.
  std::vector<std::exception_ptr> errors(count);
  std::atomic<int> next = 1;
  const auto drain = [&](int first) {
    for (int i = first; i < count; i = next++) {
      try {
        work(i);
      } catch (...) {
        errors[i] = std::current_exception();
        next = count;
      }
    }
  };
  {
    const int threads =
        std::min({count, kMostThreads, static_cast<int>(std::thread::hardware_concurrency())});
    std::vector<std::jthread> helpers;
    for (int i = 1; i < threads; ++i) helpers.emplace_back([&] { drain(next++); });
    drain(0);
  }
  for (const std::exception_ptr& error : errors) {
    if (error) std::rethrow_exception(error);
  }
}

}  // namespace boresight
