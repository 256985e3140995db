#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <tuple>

#include "client/recording/recording.h"

namespace boresight::recording {

// What the reader of each format reports to: it counts, and hands messages on.
class Tally {
 public:
  Tally(const Listener& listener, Contents listed)
      : listener_(listener), contents_(std::move(listed)) {}

  void StartFile(size_t index) { file_ = index; }

  // The topic lasts as long as the tally.
  Topic& Declare(std::string_view name, std::string_view type, std::string_view encoding);

  // A message whose topic is null has lost its definition. `bytes` is called if it is wanted, and
  // otherwise `skip`. Either may throw Damage, and then it does not count.
  void Add(Topic* topic, uint64_t time_ns, const Place::InFile& place,
           const std::function<std::string_view()>& bytes, const std::function<void()>& skip = {});

  // The same, for the next `size` bytes of a stream.
  void Add(Topic* topic, uint64_t time_ns, Stream& stream, uint64_t size);

  // Gives a chunk to `read` unless it is damaged. Of one that the file's end tears, `read` gets
  // what is there, and then Damage is thrown.
  void ReadChunk(const File& file, const Block& block, uint32_t crc,
                 const std::function<void(Stream&)>& read);

  void MarkCutOff() { contents_.cut_off = true; }
  void CountDamage() { ++damaged_; }
  void Note(std::string note);

  Contents Finish();

 private:
  const Listener& listener_;
  Contents contents_;
  std::map<std::tuple<std::string, std::string, std::string>, Topic> topics_;
  size_t file_ = 0;
  bool has_messages_ = false;
  uint64_t damaged_ = 0;
  uint64_t orphans_ = 0;
};

// rosbag2 can compress each message by itself. No message starts as a zstd frame does, but for one
// of ROS 1 whose sequence number is past four thousand million.
std::string UnpackMessage(std::string bytes);

}  // namespace boresight::recording
