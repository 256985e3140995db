#include "server/jobs/worker_process.h"

#include <fmt/core.h>
#include <sys/resource.h>

#include <csignal>
#include <cstring>
#include <fstream>

#include "server/jobs/channel.h"

namespace boresight::server {

using internal::v1::Reply;
using internal::v1::Task;

namespace {

// A process in a session of its own is weighed by its autogroup, unless a control group holds it.
// If neither can be set, answers are merely slower.
void LowerPriority(pid_t pid) {
  constexpr int kNice = 10;
  setpriority(PRIO_PROCESS, pid, kNice);
  std::ofstream(fmt::format("/proc/{}/autogroup", pid)) << kNice;
}

}  // namespace

void WorkerProcess::Start() {
  if (process_ && !process_->HasExited()) return;
  auto [ours, theirs] = base::Descriptor::SocketPair();
  process_.emplace(base::Process::Options{
      // Still this release, even after an upgrade has replaced the file.
      .program = "/proc/self/exe",
      .arguments = {"--worker", options_.blobs_dir.string(), "--worker-memory-mb",
                    std::to_string(options_.memory_mb)},
      .descriptors = {{base::kParentSocket, theirs.get()}}});
  socket_ = std::move(ours);
  if (options_.in_background) LowerPriority(process_->pid());
}

std::optional<Reply> WorkerProcess::Run(const Task& task, const Supervision& supervision) {
  Start();
  // A process that is left in mid-task would answer the next task with this one's result.
  try {
    std::optional<Reply> reply = Converse(task, supervision);
    if (!reply) process_.reset();
    return reply;
  } catch (...) {
    process_.reset();
    throw;
  }
}

std::optional<Reply> WorkerProcess::Converse(const Task& task, const Supervision& supervision) {
  if (!Send(socket_, task)) return CrashReply();
  const auto deadline = std::chrono::steady_clock::now() + options_.time_limit;
  while (supervision.still_wanted()) {
    if (std::chrono::steady_clock::now() > deadline) return TimeOut();
    if (!supervision.changes.Wait(socket_.get())) continue;
    Reply reply;
    if (!Receive(socket_, reply)) return CrashReply();
    if (reply.has_progress()) {
      supervision.on_progress(reply.progress());
    } else if (reply.has_picture()) {
      supervision.on_picture(*reply.mutable_picture());
    } else {
      return reply;
    }
  }
  return std::nullopt;
}

Reply WorkerProcess::TimeOut() {
  process_.reset();
  Reply reply;
  reply.mutable_error()->set_reason(v1::ERROR_REASON_LIMIT_EXCEEDED);
  reply.mutable_error()->set_message(
      fmt::format("The work was stopped after {} s. Send fewer or smaller captures, or raise the "
                  "server's --max-job-seconds.",
                  options_.time_limit.count()));
  return reply;
}

Reply WorkerProcess::CrashReply() {
  process_->Signal(SIGKILL);  // In case it is alive, and only talking nonsense.
  const int status = process_->Wait();
  const char* signal = status > 128 ? sigabbrev_np(status - 128) : nullptr;
  Reply reply;
  reply.mutable_error()->set_reason(v1::ERROR_REASON_WORKER_CRASHED);
  reply.mutable_error()->set_message(fmt::format(
      "The worker process died ({}). A capture may be damaged, or the machine short of memory. "
      "`boresight inspect` tries one file at a time.",
      signal ? fmt::format("SIG{}", signal) : fmt::format("exit status {}", status)));
  return reply;
}

}  // namespace boresight::server
