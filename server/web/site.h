#pragma once

#include <grpcpp/channel.h>

#include <memory>
#include <string>

#include "server/api/services.h"

namespace boresight::server {

// What the routes call.
struct Site {
  Backend backend;
  std::shared_ptr<grpc::Channel> api;  // To this same server.
  int workers = 0;
  // A page elsewhere could otherwise read an open server, through a name of its own for 127.0.0.1.
  bool only_loopback_names = false;
  std::string own_name = {};  // The host that it was told to listen on.
};

}  // namespace boresight::server
