#pragma once

#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "server/api/limits.h"
#include "server/store/tokens.h"

// Who may do what. Refusals throw base::Error.
namespace boresight::server {

// What a call does. A vehicle's token may do the first two, for its own vehicle only.
enum class Access {
  kRead,         // Every role.
  kSubmit,       // Vehicles, technicians and operators.
  kReadFleet,    // Viewers, technicians and operators.
  kTendStation,  // Technicians and operators.
  kOperate,      // Operators.
};

bool Allows(v1::Role role, Access access);

struct Caller {
  std::string name;
  std::string vehicle;  // The only one that it may act for. Empty for any.
  v1::Role role = v1::ROLE_UNSPECIFIED;
  std::vector<std::string> stations = {};  // A technician's.

  bool IsVehicle() const { return !vehicle.empty(); }
  void RequireVehicle(const std::string& named) const;
  // For a job that it would run or end.
  void RequireStation(const std::string& named) const;
};

struct Credentials {
  std::string authorization;  // The header's value.
  std::string user = {};      // The client's own word, for when there are no tokens.
};

class Gate {
 public:
  // A share of something limited, given back on destruction.
  using Slot = std::unique_ptr<void, std::function<void(void*)>>;

  struct OpenCall {
    std::string vehicle;  // Empty for staff, whose calls are not limited.
    Credentials credentials;
    bool awaits_client = false;  // It may wait for ever for the client's next message.
    std::function<void()> cancel;
  };

  // Unless tokens are required, everybody is an operator.
  Gate(const Tokens& tokens, bool require_tokens, const Limits& limits)
      : tokens_(tokens), require_tokens_(require_tokens), limits_(limits) {}

  bool requires_tokens() const { return require_tokens_; }

  Caller Admit(const Credentials& credentials, Access access) const;

  // Each call holds a thread, and each inspection, evaluation or drawing waits for the same worker,
  // so one vehicle gets only so many.
  [[nodiscard]] Slot TakeCall(const OpenCall& call);
  [[nodiscard]] Slot TakeWorker(const Caller& caller);
  [[nodiscard]] Slot TakeWatch();

  int OpenWatches() const;

  // Ends the calls of revoked tokens that wait for their clients. Other calls end by themselves.
  void EndRevokedUploads();

 private:
  Slot Take(const std::string& what, int most);
  bool IsRevoked(const OpenCall& call) const;

  const Tokens& tokens_;
  bool require_tokens_;
  Limits limits_;
  mutable std::mutex mutex_;
  std::map<std::string, int> taken_;
  std::multimap<std::string, OpenCall> open_calls_;  // By vehicle.
};

}  // namespace boresight::server
