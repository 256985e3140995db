#include "client/recording/tally.h"

#include <fmt/core.h>

#include <algorithm>

namespace boresight::recording {

Topic& Tally::Declare(std::string_view name, std::string_view type, std::string_view encoding) {
  const Topic topic = {std::string(name), std::string(type), std::string(encoding)};
  return topics_.try_emplace({topic.name, topic.type, topic.encoding}, topic).first->second;
}

void Tally::Add(Topic* topic, uint64_t time_ns, const Place::InFile& place,
                const std::function<std::string_view()>& bytes, const std::function<void()>& skip) {
  const auto time = static_cast<int64_t>(std::min<uint64_t>(time_ns, INT64_MAX));
  if (topic != nullptr && listener_.wants(*topic, time)) {
    Message message = {*topic, time, {file_, place}, bytes()};
    std::string unpacked;
    if (IsZstd(message.bytes)) {
      try {
        message.bytes = unpacked = UnpackMessage(std::string(message.bytes));
      } catch (const Damage&) {
        CountDamage();
        return;
      }
    }
    listener_.take(message);
  } else if (skip) {
    skip();
  }
  if (topic == nullptr) {
    ++orphans_;
    return;
  }
  ++topic->messages;
  contents_.start_ns =
      std::exchange(has_messages_, true) ? std::min(contents_.start_ns, time) : time;
  contents_.end_ns = std::max(contents_.end_ns, time);
}

void Tally::Add(Topic* topic, uint64_t time_ns, Stream& stream, uint64_t size) {
  Add(
      topic, time_ns, Place::InBlock{stream.block(), stream.position(), size},
      [&] { return stream.Take(size); }, [&] { stream.Skip(size); });
}

void Tally::ReadChunk(const File& file, const Block& block, uint32_t crc,
                      const std::function<void(Stream&)>& read) {
  if (block.size > file.size() - block.offset) {
    Stream torn(file, block);
    read(torn);
    throw Damage("a chunk is cut short");
  }
  Stream stream(file, block, crc);
  bool unchecked = false;
  try {
    unchecked = !stream.Verify();
    read(stream);
  } catch (const Damage& damage) {
    if (unchecked) {
      throw ReadError(
          fmt::format("the chunk at byte {} is damaged ({}), and is too large to leave out. Copy "
                      "the file again.",
                      block.offset, damage.what()));
    }
    CountDamage();
  }
}

void Tally::Note(std::string note) { contents_.notes.push_back(std::move(note)); }

Contents Tally::Finish() {
  if (damaged_ > 0)
    Note(fmt::format("Chunks or messages that are damaged, and were left out: {}.", damaged_));
  if (orphans_ > 0)
    Note(
        fmt::format("Messages whose topic's definition is lost, and were left out: {}.", orphans_));
  for (const auto& [key, topic] : topics_) contents_.topics.push_back(topic);
  return std::move(contents_);
}

std::string UnpackMessage(std::string bytes) {
  if (IsZstd(bytes)) return Decompress(bytes, Compression::kZstd);
  return bytes;
}

}  // namespace boresight::recording
