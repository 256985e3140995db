#include "server/jobs/channel.h"

#include <google/protobuf/io/coded_stream.h>
#include <google/protobuf/io/zero_copy_stream_impl.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <system_error>

// A message is its size and then its bytes. Both ends stream them, since a result has megabytes of
// pictures.
namespace boresight::server {
namespace {

namespace io = google::protobuf::io;

constexpr int kBlockBytes = 64 << 10;

// Protobuf's own delimited streams read ahead, which would hide a waiting message from poll.
class Body : public io::CopyingInputStream {
 public:
  Body(const base::Descriptor& socket, size_t size) : socket_(socket), left_(size) {}

  int Read(void* buffer, int size) override {
    if (left_ == 0) return 0;
    const long count =
        TEMP_FAILURE_RETRY(read(socket_.get(), buffer, std::min<size_t>(size, left_)));
    if (count > 0) left_ -= count;
    return static_cast<int>(count);
  }

  bool IsRead() const { return left_ == 0; }

 private:
  const base::Descriptor& socket_;
  size_t left_;
};

}  // namespace

bool Send(const base::Descriptor& socket, const google::protobuf::MessageLite& message) {
  const uint32_t size = message.ByteSizeLong();
  io::FileOutputStream stream(socket.get(), kBlockBytes);
  io::CodedOutputStream(&stream).WriteRaw(&size, sizeof size);
  return message.SerializeToZeroCopyStream(&stream) && stream.Flush();
}

bool Receive(const base::Descriptor& socket, google::protobuf::MessageLite& message) {
  uint32_t size = 0;
  try {
    const std::string header = socket.Read(sizeof size);
    if (header.size() != sizeof size) return false;
    std::memcpy(&size, header.data(), sizeof size);
  } catch (const std::system_error&) {
    return false;
  }
  Body body(socket, size);
  io::CopyingInputStreamAdaptor stream(&body, kBlockBytes);
  return message.ParseFromZeroCopyStream(&stream) && body.IsRead();
}

}  // namespace boresight::server
