#include "server/worker/worker_main.h"

#include <malloc.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <csignal>
#include <mutex>
#include <opencv2/core/utility.hpp>
#include <thread>

#include "base/process.h"
#include "server/jobs/channel.h"
#include "server/worker/solver.h"

namespace boresight::server {
namespace {

constexpr int kKeptBytes = 128 << 20;

// Unlike PR_SET_PDEATHSIG, this follows the server's process and not the thread that started us.
void ExitWithServer() {
  std::thread([] {
    pollfd hang_up = {base::kParentSocket, POLLRDHUP, 0};
    TEMP_FAILURE_RETRY(poll(&hang_up, 1, -1));
    _exit(0);
  }).detach();
}

// RLIMIT_DATA leaves out the libraries' code and address space that is only reserved.
void LimitMemory([[maybe_unused]] int memory_mb) {
#ifndef BORESIGHT_SANITIZED  // A sanitizer's shadow memory is beyond any limit.
  rlimit limit = {};
  base::CheckSystemCall(getrlimit(RLIMIT_DATA, &limit), "cannot read the memory limit");
  limit.rlim_cur = std::min(static_cast<rlim_t>(memory_mb) << 20, limit.rlim_max);
  base::CheckSystemCall(setrlimit(RLIMIT_DATA, &limit), "cannot limit memory");
#endif
}

}  // namespace

void ServeTasks(const std::filesystem::path& blobs_dir, int memory_mb) {
  // A service manager signals every process at once. Dying first would look like a crash.
  std::signal(SIGTERM, SIG_IGN);
  ExitWithServer();
  LimitMemory(memory_mb);
  // Each capture needs buffers of a few megabytes, and fresh pages cost more than filling them.
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, kKeptBytes);
  mallopt(M_TOP_PAD, 16 << 20);
  // The solver has its own few threads. OpenCV would add one for each of the machine's processors.
  cv::setNumThreads(0);
  prctl(PR_SET_NAME, "boresight-work");

  const base::Descriptor socket(base::kParentSocket);
  std::mutex sending;  // The solver may report from several threads.
  const auto send = [&](const internal::v1::Reply& reply) {
    const std::scoped_lock lock(sending);
    Send(socket, reply);
  };
  internal::v1::Task task;
  while (Receive(socket, task) && Send(socket, Perform(task, blobs_dir, send))) {
    // A usual job's pages are kept for the next, but not those of the largest job.
    if (mallinfo2().fordblks > kKeptBytes) malloc_trim(0);
  }
}

}  // namespace boresight::server
