#include "tests/e2e/programs.h"

#include <fcntl.h>
#include <google/protobuf/util/json_util.h>
#include <sys/stat.h>

#include <chrono>
#include <csignal>
#include <fstream>
#include <sstream>
#include <thread>

namespace boresight::test {
namespace {

namespace fs = std::filesystem;

struct ProcessStatus {
  char state = 'X';  // Dead.
  pid_t parent = 0;
  bool is_symbolizer = false;  // Which a sanitizer starts.
};

ProcessStatus StatusOf(const fs::path& proc_dir) {
  std::string line;
  std::getline(std::ifstream(proc_dir / "stat"), line);
  ProcessStatus status;
  std::istringstream(line.substr(line.rfind(')') + 1)) >> status.state >> status.parent;
  status.is_symbolizer = line.find("(llvm-symbolizer)") != std::string::npos;
  return status;
}

#ifdef BORESIGHT_SANITIZED
constexpr std::chrono::minutes kPatience{20};
#else
constexpr std::chrono::minutes kPatience{2};
#endif

Words Joined(Words first, const Words& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

// The words that make `env` keep nothing but what tells a sanitizer where to report.
Words BareEnvironment() {
  Words words = {"-i"};
  for (const std::string name : {"ASAN_OPTIONS", "TSAN_OPTIONS", "UBSAN_OPTIONS"}) {
    if (const char* value = std::getenv(name.c_str())) words.push_back(name + "=" + value);
  }
  return words;
}

}  // namespace

void Await(const std::string& what, const std::function<bool()>& happened) {
  const auto deadline = std::chrono::steady_clock::now() + kPatience;
  while (!happened()) {
    if (std::chrono::steady_clock::now() > deadline) throw std::runtime_error("never saw " + what);
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
}

std::vector<pid_t> ChildrenOf(pid_t parent) {
  std::vector<pid_t> children;
  for (const fs::directory_entry& entry : fs::directory_iterator("/proc")) {
    const std::string name = entry.path().filename();
    if (!std::isdigit(name[0])) continue;
    const ProcessStatus status = StatusOf(entry.path());
    if (status.parent == parent && !status.is_symbolizer) children.push_back(std::stoi(name));
  }
  return children;
}

bool IsRunning(pid_t pid) {
  const char state = StatusOf("/proc/" + std::to_string(pid)).state;
  return state != 'X' && state != 'Z';
}

void Outcome::ParseOut(google::protobuf::Message& message) const {
  if (out.empty() || !google::protobuf::util::JsonStringToMessage(out, &message).ok()) {
    throw std::runtime_error("not a " + message.GetTypeName() + ": " + out + err);
  }
}

Program::Program(const fs::path& program, const Words& arguments, const Words& environment) {
  const auto out = base::Descriptor::Open(output_ / "out", O_WRONLY | O_CREAT | O_APPEND);
  const auto err = base::Descriptor::Open(output_ / "err", O_WRONLY | O_CREAT | O_APPEND);
  process_.emplace(base::Process::Options{
      .program = "env",
      .arguments = Joined(Joined(BareEnvironment(), environment), Joined({program}, arguments)),
      .descriptors = {{1, out.get()}, {2, err.get()}}});
}

std::string Program::Err() const { return base::ReadFile(output_ / "err"); }

void Program::AwaitErr(const std::string& text) {
  Await(text, [&] {
    const bool exited = process_->HasExited();
    if (Err().find(text) != std::string::npos) return true;
    if (exited) throw std::runtime_error("exited without '" + text + "': " + Err());
    return false;
  });
}

Outcome Program::Finish() {
  Await("the program's exit", [&] { return process_->HasExited(); });
  return {process_->Wait(), base::ReadFile(output_ / "out"), Err()};
}

Outcome Program::Stop(int signal) {
  process_->Signal(signal);
  return Finish();
}

Server::Server(const fs::path& data_dir, const Words& flags, const std::string& listen)
    : Program(BORESIGHT_SERVER,
              Joined({"--listen", listen, "--data-dir", data_dir, "--workers", "1"}, flags), {}) {
  address_ = AwaitAddress("listening on ");
}

std::string Server::AwaitAddress(const std::string& announcement) {
  AwaitErr(announcement);
  const std::string log = Err();
  const size_t start = log.find(announcement) + announcement.size();
  return log.substr(start, log.find_first_of("\"\n", start) - start);
}

fs::path BlobFile(const fs::path& data_dir, const std::string& sha256) {
  return data_dir / "blobs" / sha256.substr(0, 2) / sha256;
}

HeldBlob::HeldBlob(const fs::path& data_dir, const client::LocalFile& file)
    : blob_(BlobFile(data_dir, file.input.sha256())), original_(file.path) {
  fs::create_directories(blob_.parent_path());
  fs::remove(blob_);
  base::CheckSystemCall(mkfifo(blob_.c_str(), 0600), "mkfifo");
}

void HeldBlob::AwaitReader() {
  // Opening without blocking succeeds only while somebody reads.
  Await("a worker reading the blob", [&] {
    base::Descriptor pipe(open(blob_.c_str(), O_WRONLY | O_NONBLOCK | O_CLOEXEC));
    if (pipe.get() < 0) return false;
    pipe_ = std::move(pipe);
    return true;
  });
}

void HeldBlob::Release() {
  const fs::path copy = blob_.string() + ".copy";
  fs::copy_file(original_, copy);
  fs::rename(copy, blob_);

  std::signal(SIGPIPE, SIG_IGN);
  const base::Descriptor pipe = std::move(pipe_);
  fcntl(pipe.get(), F_SETFL, 0);
  try {
    pipe.Write(base::ReadFile(original_));
  } catch (const std::system_error& error) {
    if (error.code() != std::errc::broken_pipe) throw;  // The test may have killed the reader.
  }
}

}  // namespace boresight::test
