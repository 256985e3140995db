#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "client/recording/stream.h"

// Reads ROS 1 bags, ROS 2 bags and MCAP files with no ROS. It knows nothing of protobuf.
namespace boresight::recording {

struct Topic {
  std::string name;
  std::string type;      // As recorded: sensor_msgs/Image or sensor_msgs/msg/Image.
  std::string encoding;  // ros1 or cdr, if its messages can be read.
  uint64_t messages = 0;
};

// Where to find a message again.
struct Place {
  struct InBlock {
    Block block;
    uint64_t offset = 0;
    uint64_t size = 0;
  };
  struct InRow {
    int64_t id = 0;
  };
  struct InCell {  // Of a database that SQLite cannot read.
    uint64_t offset = 0;
  };
  using InFile = std::variant<InBlock, InRow, InCell>;

  size_t file = 0;
  InFile in_file;
};

struct Message {
  const Topic& topic;
  int64_t time_ns;  // By the recorder's clock, which all topics share. Never negative.
  Place place;
  std::string_view bytes;
};

struct Listener {
  // Messages that nobody wants are only counted.
  std::function<bool(const Topic&, int64_t time_ns)> wants;
  std::function<void(const Message&)> take;
};

struct Contents {
  std::string format;
  std::vector<Topic> topics;  // By name.
  int64_t start_ns = 0;
  int64_t end_ns = 0;
  bool cut_off = false;
  std::vector<std::string> notes;
};

// Whether it is a folder that holds a recording, or a file that starts like one.
bool IsRecording(const std::filesystem::path& path);

// Each member throws ReadError, and may be called from any thread.
class Recording {
 public:
  // The files of one recording, in any order; or a ROS 2 bag's folder, or its metadata.yaml.
  explicit Recording(const std::vector<std::filesystem::path>& paths);
  ~Recording();

  // Streams through it, needing no index. What is damaged or cut off is left out, and reported.
  Contents Scan(const Listener& listener) const;

  std::string Fetch(const Place& place) const;

 private:
  class Part;

  std::vector<std::unique_ptr<Part>> parts_;
  Contents listed_;  // What the list of files alone shows.
};

}  // namespace boresight::recording
