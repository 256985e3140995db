// ROS 1's bag format, version 2.0: wiki.ros.org/Bags/Format/2.0.

#include <fmt/core.h>

#include <map>
#include <optional>

#include "client/recording/containers.h"

namespace boresight::recording {
namespace {

enum BagOp : uint8_t {
  kBagMessage = 2,
  kBagHeader = 3,
  kBagChunk = 5,
  kChunkInfo = 6,
  kConnection = 7
};

// A record's name=value pairs.
class Fields {
 public:
  explicit Fields(std::string_view bytes) : bytes_(bytes) {}

  std::optional<std::string_view> Find(std::string_view name) const {
    for (Bytes fields(bytes_); !fields.rest().empty();) {
      const std::string_view field = fields.Counted();
      if (field.starts_with(name) && field.substr(name.size()).starts_with('='))
        return field.substr(name.size() + 1);
    }
    return std::nullopt;
  }

  std::string_view Text(std::string_view name) const {
    if (const auto value = Find(name)) return *value;
    throw Damage(fmt::format("a record has no {}", name));
  }

  template <typename Number>
  Number Get(std::string_view name) const {
    return Bytes(Text(name)).Get<Number>();
  }

 private:
  std::string bytes_;
};

struct BagRecord {
  explicit BagRecord(Stream& stream)
      : header(stream.Take(stream.Get<uint32_t>())),
        size(stream.Get<uint32_t>()),
        op(header.Get<uint8_t>("op")) {}

  Fields header;
  uint32_t size;  // Of its data, which are next in the stream.
  uint8_t op;
};

class BagReader {
 public:
  BagReader(const File& file, Tally& tally) : file_(file), tally_(tally) {}

  // Returns whether the bag was closed.
  bool Read() {
    Stream stream(file_, {});
    stream.Skip(kRos1Magic.size());
    const BagRecord first(stream);
    if (first.op != kBagHeader) throw Damage("it has no header");
    if (first.header.Find("encryptor"))
      throw ReadError("it is encrypted. Run `rosbag decrypt` on it.");
    const auto index_offset = first.header.Get<uint64_t>("index_pos");
    if (index_offset != 0) ReadIndexedConnections(index_offset);
    stream.Skip(first.size);

    uint32_t indexed_chunks = 0;
    while (!stream.AtEnd()) {
      const BagRecord record(stream);
      if (record.op == kBagChunk) {
        ReadChunk(record, stream);
      } else {
        ReadData(record, stream);
      }
      if (record.op == kChunkInfo) ++indexed_chunks;
    }
    return index_offset != 0 && indexed_chunks == first.header.Get<uint32_t>("chunk_count");
  }

 private:
  // The chunks define them too, but each only once, and that chunk may be damaged.
  void ReadIndexedConnections(uint64_t offset) {
    try {
      for (Stream index(file_, {offset}); !index.AtEnd();) {
        const BagRecord record(index);
        if (record.op != kConnection) return;
        ReadData(record, index);
      }
    } catch (const Damage&) {
      return;  // The walk through the file will come to it.
    }
  }

  void ReadChunk(const BagRecord& chunk, Stream& stream) {
    Block block = {stream.position(), chunk.size,
                   CompressionNamed(chunk.header.Text("compression"))};
    // A recorder fills in a chunk's size when it closes the chunk.
    if (chunk.size == 0) block.size = UINT64_MAX;
    tally_.ReadChunk(file_, block, /*crc=*/0, [&](Stream& records) {
      while (!records.AtEnd()) ReadData(BagRecord(records), records);
    });
    stream.Skip(chunk.size);
  }

  void ReadData(const BagRecord& record, Stream& stream) {
    if (record.op == kConnection) {
      const Fields connection(stream.Take(record.size));
      Topic& topic = tally_.Declare(record.header.Text("topic"), connection.Text("type"), "ros1");
      topics_[record.header.Get<uint32_t>("conn")] = &topic;
    } else if (record.op == kBagMessage) {
      Bytes time(record.header.Text("time"));
      const uint64_t seconds = time.Get<uint32_t>();
      tally_.Add(topics_[record.header.Get<uint32_t>("conn")],
                 seconds * 1'000'000'000 + time.Get<uint32_t>(), stream, record.size);
    } else {
      stream.Skip(record.size);
    }
  }

  const File& file_;
  Tally& tally_;
  std::map<uint32_t, Topic*> topics_;
};

}  // namespace

void ScanRos1Bag(const File& file, Tally& tally) {
  if (!BagReader(file, tally).Read()) tally.MarkCutOff();
}

}  // namespace boresight::recording
