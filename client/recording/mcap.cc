// MCAP, major version 0: mcap.dev/spec.

#include <map>

#include "client/recording/containers.h"

namespace boresight::recording {
namespace {

enum McapOp : uint8_t {
  kInvalid = 0,
  kFooter = 2,
  kSchema = 3,
  kChannel = 4,
  kMcapMessage = 5,
  kMcapChunk = 6
};

struct McapRecord {
  explicit McapRecord(Stream& stream) : op(stream.Get<uint8_t>()), size(stream.Get<uint64_t>()) {
    if (op == kInvalid) throw Damage("a record has no type");
  }

  uint8_t op;
  uint64_t size;  // Of its content, which is next in the stream.
};

class McapReader {
 public:
  McapReader(const File& file, Tally& tally) : file_(file), tally_(tally) {}

  // Returns whether the file was closed.
  bool Read() {
    ReadSummarisedChannels();
    Stream stream(file_, {});
    stream.Skip(kMcapMagic.size());
    while (!stream.AtEnd()) {
      const McapRecord record(stream);
      if (record.op == kMcapChunk) {
        ReadChunk(record, stream);
      } else {
        ReadContent(record, stream);
      }
      if (record.op == kFooter) return stream.Take(kMcapMagic.size()) == kMcapMagic;
    }
    return false;
  }

 private:
  // The chunks define them too, but each only once, and that chunk may be damaged.
  void ReadSummarisedChannels() {
    constexpr uint64_t kEndBytes = 20 + kMcapMagic.size();  // From the footer's first field.
    if (file_.size() < kEndBytes) return;
    const std::string end = file_.Read(file_.size() - kEndBytes, kEndBytes);
    const auto offset = Load<uint64_t>(end.data());
    if (!end.ends_with(kMcapMagic) || offset == 0) return;
    try {
      for (Stream summary(file_, {offset}); !summary.AtEnd();) {
        const McapRecord record(summary);
        if (record.op == kFooter || record.op == kMcapMessage) return;
        ReadContent(record, summary);
      }
    } catch (const Damage&) {
      return;  // The walk through the file will come to it.
    }
  }

  void ReadChunk(const McapRecord& chunk, Stream& stream) {
    const uint64_t start = stream.position();
    stream.Skip(3 * sizeof(uint64_t));  // Two times, and the uncompressed size.
    const auto crc = stream.Get<uint32_t>();
    const Compression compression = CompressionNamed(stream.Take(stream.Get<uint32_t>()));
    const auto size = stream.Get<uint64_t>();
    const uint64_t header_size = stream.position() - start;
    if (header_size > chunk.size) throw Damage("a chunk is smaller than its header");
    // Writers that fill in the sizes when they close a chunk put the greatest number meanwhile.
    const Block block = {stream.position(), chunk.size == UINT64_MAX ? chunk.size : size,
                         compression};
    if (size > chunk.size - header_size && chunk.size != UINT64_MAX) {
      tally_.CountDamage();
    } else {
      tally_.ReadChunk(file_, block, crc, [&](Stream& records) {
        while (!records.AtEnd()) ReadContent(McapRecord(records), records);
      });
    }
    stream.Skip(chunk.size - header_size);
  }

  void ReadContent(const McapRecord& record, Stream& stream) {
    if (record.op == kSchema) {
      Bytes schema(stream.Take(record.size));
      const auto id = schema.Get<uint16_t>();
      if (id != 0) types_[id] = schema.Counted();
    } else if (record.op == kChannel) {
      Bytes channel(stream.Take(record.size));
      const auto id = channel.Get<uint16_t>();
      const std::string& type = types_[channel.Get<uint16_t>()];
      const std::string_view name = channel.Counted();
      const std::string_view encoding = channel.Counted();
      if (topics_[id] == nullptr) topics_[id] = &tally_.Declare(name, type, encoding);
    } else if (record.op == kMcapMessage) {
      constexpr uint64_t kHeaderBytes = 22;
      if (record.size < kHeaderBytes) throw Damage("a message is smaller than its header");
      Bytes header(stream.Take(kHeaderBytes));
      Topic* topic = topics_[header.Get<uint16_t>()];
      header.Get<uint32_t>();  // Its number.
      tally_.Add(topic, header.Get<uint64_t>(), stream, record.size - kHeaderBytes);
    } else {
      stream.Skip(record.size);
    }
  }

  const File& file_;
  Tally& tally_;
  std::map<uint16_t, std::string> types_;
  std::map<uint16_t, Topic*> topics_;
};

}  // namespace

void ScanMcap(const File& file, Tally& tally) {
  if (!McapReader(file, tally).Read()) tally.MarkCutOff();
}

}  // namespace boresight::recording
