#include "core/parallel.h"

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <utility>
#include <vector>

#include "core/processors.h"

namespace boresight {
namespace {

// One call of InParallel.
class Loop {
 public:
  Loop(int count, const std::function<void(int)>& work) : work_(work), errors_(count) {}

  bool HasWorkLeft() const { return next_ < std::ssize(errors_); }

  bool IsWithin(const Loop* outer) const {
    return outer_ == outer || (outer_ != nullptr && outer_->IsWithin(outer));
  }

  // Does this index, and then takes others until none is left.
  void WorkFrom(int index) {
    const Loop* const before = std::exchange(current, this);
    for (; index < std::ssize(errors_); index = Take()) {
      try {
        work_(index);
      } catch (...) {
        errors_[index] = std::current_exception();
        next_ = static_cast<int>(errors_.size());
      }
    }
    current = before;
  }

  int Take() { return next_++; }

  void Rethrow() const {
    for (const std::exception_ptr& error : errors_) {
      if (error) std::rethrow_exception(error);
    }
  }

  int helpers = 0;  // The pool's mutex guards this.

 private:
  static inline thread_local const Loop* current = nullptr;

  const Loop* outer_ = current;
  const std::function<void(int)>& work_;
  std::vector<std::exception_ptr> errors_;
  std::atomic<int> next_ = 1;
};

// Its threads last as long as the process, and join whichever loop has work left.
class Pool {
 public:
  void Run(Loop& loop, int helpers) {
    std::unique_lock lock(mutex_);
    Grow(helpers);
    open_.push_back(&loop);
    lock.unlock();
    changed_.notify_all();
    loop.WorkFrom(0);
    lock.lock();
    std::erase(open_, &loop);
    // The caller may hold a lock, so it helps only with work that it is waiting for anyway.
    while (loop.helpers > 0) HelpOrWait(&loop, lock);
  }

 private:
  void Grow(int helpers) try {
    for (; threads_ < helpers; ++threads_) {
      std::thread([this] {
        std::unique_lock lock(mutex_);
        while (true) HelpOrWait(nullptr, lock);
      }).detach();
    }
  } catch (const std::system_error&) {
    return;  // The caller can do it all.
  }

  void HelpOrWait(const Loop* within, std::unique_lock<std::mutex>& lock) {
    const auto found = std::ranges::find_if(
        open_, [&](const Loop* loop) { return loop->HasWorkLeft() && loop->IsWithin(within); });
    if (found == open_.end()) return changed_.wait(lock);
    Loop& loop = **found;
    ++loop.helpers;
    lock.unlock();
    loop.WorkFrom(loop.Take());
    lock.lock();
    if (--loop.helpers == 0) changed_.notify_all();
  }

  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<Loop*> open_;  // The outer ones first.
  int threads_ = 0;
};

}  // namespace

void InParallel(int count, const std::function<void(int)>& work) {
  constexpr int kMostThreads = 4;   // Each holds a capture in memory.
  static Pool& pool = *new Pool();  // Its threads outlive main.
  const int threads = count > 1 ? std::min(UsableProcessors(), kMostThreads) : 1;
  Loop loop(count, work);
  if (threads > 1) {
    pool.Run(loop, threads - 1);
  } else {
    loop.WorkFrom(0);
  }
  loop.Rethrow();
}

}  // namespace boresight
