#include "base/address.h"

#include <arpa/inet.h>
#include <netinet/in.h>

namespace boresight::base {

std::string HostOf(const std::string& address) {
  if (address.starts_with('[')) return address.substr(1, address.find(']') - 1);
  return address.substr(0, address.rfind(':'));
}

bool IsLoopback(const std::string& address) {
  const std::string host = HostOf(address);
  in_addr v4 = {};
  return host == "localhost" || host == "::1" ||
         (host.starts_with("127.") && inet_pton(AF_INET, host.c_str(), &v4) == 1);
}

}  // namespace boresight::base
