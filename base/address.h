#pragma once

#include <string>

namespace boresight::base {

// Of HOST:PORT, without an IPv6 address's brackets.
std::string HostOf(const std::string& address);

// Whether only this machine can be at either end. The port may be left out.
bool IsLoopback(const std::string& address);

}  // namespace boresight::base
