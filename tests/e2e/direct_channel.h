#pragma once

#include <grpcpp/create_channel.h>

#include <memory>
#include <string>

namespace boresight::test {

// For generated stubs: in plain text, and past any proxy that the environment names.
inline std::shared_ptr<grpc::Channel> DirectChannel(
    const std::string& address, grpc::ChannelArguments arguments = grpc::ChannelArguments()) {
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  return grpc::CreateCustomChannel(address, grpc::InsecureChannelCredentials(), arguments);
}

}  // namespace boresight::test
