#include "server/jobs/channel.h"

#include <cstring>
#include <system_error>

// Protobuf's own delimited streams read ahead, which would hide a waiting message from poll.
namespace boresight::server {

bool Send(const base::Descriptor& socket, const google::protobuf::MessageLite& message) {
  const uint32_t size = message.ByteSizeLong();
  std::string frame(sizeof size, '\0');
  std::memcpy(frame.data(), &size, sizeof size);
  try {
    if (!message.AppendToString(&frame)) return false;
    socket.Write(frame);
    return true;
  } catch (const std::system_error&) {
    return false;
  }
}

bool Receive(const base::Descriptor& socket, google::protobuf::MessageLite& message) {
  try {
    uint32_t size = 0;
    const std::string header = socket.Read(sizeof size);
    if (header.size() != sizeof size) return false;
    std::memcpy(&size, header.data(), sizeof size);
    const std::string body = socket.Read(size);
    return body.size() == size && message.ParseFromString(body);
  } catch (const std::system_error&) {
    return false;
  }
}

}  // namespace boresight::server
