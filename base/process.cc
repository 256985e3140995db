#include "base/process.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <system_error>

#include "base/descriptor.h"

namespace boresight::base {

Process::Process(const Options& options) {
  std::vector<char*> argv = {const_cast<char*>(options.program.c_str())};
  for (const std::string& word : options.arguments) argv.push_back(const_cast<char*>(word.c_str()));
  argv.push_back(nullptr);

  // Copies above every target, so that placing one descriptor cannot overwrite another's source.
  std::map<int, Descriptor> sources;
  for (const auto& [target, source] : options.descriptors) {
    const int copy = fcntl(source, F_DUPFD_CLOEXEC, options.descriptors.rbegin()->first + 3);
    sources[target] = Descriptor(CheckSystemCall(copy, "cannot copy a descriptor"));
  }

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
  for (const auto& [target, source] : sources) {
    posix_spawn_file_actions_adddup2(&actions, source.get(), target);
  }

  sigset_t none;
  sigset_t all;
  sigemptyset(&none);
  sigfillset(&all);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setsigmask(&attributes, &none);
  posix_spawnattr_setsigdefault(&attributes, &all);
  posix_spawnattr_setflags(&attributes,
                           POSIX_SPAWN_SETSID | POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);

  const int error = posix_spawnp(&pid_, argv[0], &actions, &attributes, argv.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) {
    throw std::system_error(error, std::generic_category(),
                            "cannot start " + options.program.string());
  }
}

Process::~Process() {
  Signal(SIGKILL);
  Wait();
}

bool Process::HasExited() {
  Reap(WNOHANG);
  return status_.has_value();
}

void Process::Signal(int number) {
  // Once reaped, the id may be another process's.
  if (!status_) kill(pid_, number);
}

int Process::Wait() {
  Reap(0);
  return *status_;
}

void Process::Reap(int flags) {
  if (status_) return;
  int status = 0;
  // A failure means that the program ignores SIGCHLD, and the system has reaped the child.
  if (TEMP_FAILURE_RETRY(waitpid(pid_, &status, flags)) == 0) return;
  status_ = WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
}

}  // namespace boresight::base
