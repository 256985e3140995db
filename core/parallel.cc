#include "core/parallel.h"

#include <algorithm>
#include <atomic>
#include <exception>
#include <system_error>
#include <thread>
#include <vector>

#include "core/processors.h"

namespace boresight {
namespace {

// Helpers that are running, less callers that only wait for theirs.
std::atomic<int> extra_threads = 0;

int MostThreads() {
  constexpr int kMostThreads = 4;  // Each holds a capture in memory.
  return std::min(UsableProcessors(), kMostThreads);
}

bool TakeThread(int most_threads) {
  int extra = extra_threads;
  return extra + 1 < most_threads && extra_threads.compare_exchange_strong(extra, extra + 1);
}

}  // namespace

void InParallel(int count, const std::function<void(int)>& work) {
  std::vector<std::exception_ptr> errors(count);
  std::atomic<int> next = 1;
  const auto attempt = [&](int i) {
    try {
      work(i);
    } catch (...) {
      errors[i] = std::current_exception();
      next = count;
    }
  };
  // The last to finish hands its place to the caller.
  std::atomic<int> working = 1;
  const auto leave = [&] {
    if (--working > 0) --extra_threads;
  };
  const auto help = [&] {
    for (int i = next++; i < count; i = next++) attempt(i);
    leave();
  };

  const int most_threads = count > 1 ? MostThreads() : 1;
  std::vector<std::jthread> helpers;
  helpers.reserve(most_threads);
  for (int i = 0; i < count; i = next++) {
    while (next < count && std::ssize(helpers) + 1 < most_threads && TakeThread(most_threads)) {
      ++working;
      try {
        helpers.emplace_back(help);
      } catch (const std::system_error&) {  // The caller can do it all.
        leave();
        break;
      }
    }
    attempt(i);
  }
  leave();
  helpers.clear();
  for (const std::exception_ptr& error : errors) {
    if (error) std::rethrow_exception(error);
  }
}

}  // namespace boresight
