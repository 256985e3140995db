#pragma once

#include <google/protobuf/message.h>

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "base/process.h"
#include "client/client.h"
#include "tests/support/temp_dir.h"

// The real programs, as processes.
namespace boresight::test {

using Words = std::vector<std::string>;

// Waits for something that must happen. The deadline only turns a hang into a failure.
void Await(const std::string& what, const std::function<bool()>& happened);

std::vector<pid_t> ChildrenOf(pid_t parent);
bool IsRunning(pid_t pid);

struct Outcome {
  int status = 0;
  std::string out;
  std::string err;

  // Throws unless standard output is that message's JSON and nothing else.
  template <typename Message>
  Message Json() const {
    Message message;
    ParseOut(message);
    return message;
  }

  void ParseOut(google::protobuf::Message& message) const;
};

// A program with its output captured. `environment` is all that it has, but for a sanitizer's
// options: NAME=VALUE words.
class Program {
 public:
  Program(const std::filesystem::path& program, const Words& arguments, const Words& environment);

  pid_t pid() const { return process_->pid(); }
  std::string Err() const;
  void AwaitErr(const std::string& text);
  Outcome Finish();
  Outcome Stop(int signal);

 private:
  TempDir output_;
  std::optional<base::Process> process_;
};

// boresight-server with one worker, listening on loopback.
class Server : public Program {
 public:
  explicit Server(const std::filesystem::path& data_dir, const Words& flags = {},
                  const std::string& listen = "127.0.0.1:0");

  const std::string& address() const { return address_; }
  client::Client Connect() const { return client::Client::Connect(address_); }

  // Waits for these words in the log, text or JSON, and gives the address that follows them.
  std::string AwaitAddress(const std::string& announcement);

 private:
  std::string address_;
};

std::filesystem::path BlobFile(const std::filesystem::path& data_dir, const std::string& sha256);

// Keeps every job that reads one capture running for as long as a test needs, with no sleeps and
// no hooks in the product: the capture's blob is swapped for a pipe, which blocks its reader.
class HeldBlob {
 public:
  HeldBlob(const std::filesystem::path& data_dir, const client::LocalFile& file);

  // Returns once a worker is stuck on the blob.
  void AwaitReader();

  // Puts the blob back, and lets any stuck worker go on.
  void Release();

 private:
  std::filesystem::path blob_;
  std::filesystem::path original_;
  base::Descriptor pipe_;
};

}  // namespace boresight::test
