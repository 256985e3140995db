#pragma once

#include <optional>

#include "base/descriptor.h"
#include "base/process.h"
#include "client/client.h"

namespace boresight::client {

// A boresight-server at the other end of a socket pair. Having no address, it needs no free port,
// no wait for it to listen and no proxy, and no other user can reach it. It stops when the socket
// closes, which the kernel sees to however this process ends.
class PrivateServer {
 public:
  // Throws Error.
  explicit PrivateServer(const PrivateServerOptions& options);

  // Waits for the server to stop.
  ~PrivateServer();

  // A copy of the client's end.
  base::Descriptor Socket() const;

 private:
  base::Descriptor socket_;
  std::optional<base::Process> process_;
};

}  // namespace boresight::client
