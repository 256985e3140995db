#pragma once

namespace boresight::base {

// Keeps gRPC running until the process ends. Otherwise the last channel or server to be destroyed
// shuts it down, and that joins the thread which gRPC starts whenever a write finds its socket
// full. Nothing wakes that thread, which may sleep for 10 s.
void KeepGrpcRunning();

}  // namespace boresight::base
