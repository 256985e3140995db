#include "server/store/rows.h"

#include <google/protobuf/util/time_util.h>

#include <chrono>

namespace boresight::server {

google::protobuf::Timestamp ToTimestamp(int64_t time_us) {
  return google::protobuf::util::TimeUtil::MicrosecondsToTimestamp(time_us);
}

int64_t NowUs() {
  return std::chrono::system_clock::now().time_since_epoch() / std::chrono::microseconds(1);
}

}  // namespace boresight::server
