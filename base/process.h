#pragma once

#include <sys/types.h>

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace boresight::base {

// Where a worker or a private server finds the socket to the process that started it.
inline constexpr int kParentSocket = 3;

// A child process, killed and reaped on destruction. It has a session of its own, so that a
// terminal's Ctrl-C reaches only the parent, which then decides what becomes of it.
class Process {
 public:
  struct Options {
    std::filesystem::path program;  // Looked for on PATH when it has no slash.
    std::vector<std::string> arguments = {};
    // The parent's descriptor for each of the child's. Standard input and output default to
    // /dev/null, and standard error to the parent's.
    std::map<int, int> descriptors = {};
  };

  // Throws std::system_error.
  explicit Process(const Options& options);
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  pid_t pid() const { return pid_; }
  bool HasExited();
  void Signal(int number);

  // Returns the exit status as a shell does: 128 plus the signal's number when one killed it.
  int Wait();

 private:
  void Reap(int flags);

  pid_t pid_ = 0;
  std::optional<int> status_;
};

}  // namespace boresight::base
