#include "tests/recording/bag_writer.h"

#include <bzlib.h>
#include <lz4frame.h>
#include <sqlite3.h>
#include <zlib.h>
#include <zstd.h>

#include <cmath>
#include <fstream>
#include <map>

namespace boresight::test {
namespace {

namespace fs = std::filesystem;

uint64_t Nanoseconds(double time_s) { return kBagEpochNs + std::llround(1e9 * time_s); }
std::string Counted(const std::string& bytes) {
  return LittleEndian<uint32_t>(bytes.size()) + bytes;
}
std::string Ros2Type(std::string type) { return type.insert(type.find('/'), "/msg"); }

class Ros1Writer : public BagWriter {
 public:
  Ros1Writer(const fs::path& path, BagFormat format) : file_(path), format_(std::move(format)) {
    file_ << Start(0);
  }

  void Write(const std::string& topic, double time_s, const RosMessage& message) override {
    const auto [entry, is_new] = ids_.try_emplace(topic, ids_.size());
    const std::string id = Counted("conn=" + LittleEndian(entry->second));
    if (is_new) {
      const std::string connection =
          Record(7, id + Counted("topic=" + topic), Counted("type=" + message.type));
      chunk_ += connection;
      index_ += connection;
    }
    const auto [seconds, rest] = std::lldiv(Nanoseconds(time_s), 1'000'000'000);
    chunk_ += Record(
        2, id + Counted("time=" + LittleEndian<uint32_t>(seconds) + LittleEndian<uint32_t>(rest)),
        message.bytes);
    if (chunk_.size() >= format_.chunk_bytes) Flush();
  }

  void Close() override {
    Flush();
    const uint64_t index_offset = file_.tellp();
    file_ << index_;
    for (uint32_t i = 0; i < chunks_; ++i) file_ << Record(6, "", "");
    file_.seekp(0) << Start(index_offset) << std::flush;
  }

 private:
  static std::string Record(char op, const std::string& fields, const std::string& data) {
    return Counted(fields + Counted(std::string("op=") + op)) + Counted(data);
  }

  std::string Start(uint64_t index_offset) const {
    return "#ROSBAG V2.0\n" + Record(3,
                                     Counted("index_pos=" + LittleEndian(index_offset)) +
                                         Counted("chunk_count=" + LittleEndian(chunks_)),
                                     "    ");
  }

  void Flush() {
    if (chunk_.empty()) return;
    file_ << Record(5,
                    Counted("compression=" + format_.compression) +
                        Counted("size=" + LittleEndian<uint32_t>(chunk_.size())),
                    Compress(chunk_, format_.compression));
    chunk_.clear();
    ++chunks_;
  }

  std::ofstream file_;
  BagFormat format_;
  std::map<std::string, uint32_t> ids_;
  std::string chunk_;
  std::string index_;
  uint32_t chunks_ = 0;
};

class McapWriter : public BagWriter {
 public:
  McapWriter(const fs::path& path, BagFormat format) : file_(path), format_(std::move(format)) {
    file_ << kMagic << Record(1, Counted("") + Counted("test"));
  }

  void Write(const std::string& topic, double time_s, const RosMessage& message) override {
    const auto [entry, is_new] = ids_.try_emplace(topic, ids_.size() + 1);
    const std::string id = LittleEndian(entry->second);
    if (is_new) {
      const bool ros1 = format_.encoding == Encoding::kRos1;
      const std::string definitions =
          Record(3, id + Counted(ros1 ? message.type : Ros2Type(message.type)) + Counted("") +
                        Counted("")) +
          Record(4, id + id + Counted(topic) + Counted(ros1 ? "ros1" : "cdr") + Counted(""));
      chunk_ += definitions;
      summary_ += definitions;
    }
    chunk_ += Record(5, id + LittleEndian(0U) + LittleEndian(Nanoseconds(time_s)) +
                            LittleEndian<uint64_t>(1) + message.bytes);
    if (chunk_.size() >= format_.chunk_bytes) Flush();
  }

  void Close() override {
    Flush();
    file_ << Record(15, LittleEndian(0U));
    const uint64_t summary_offset = file_.tellp();
    file_ << summary_ << Record(2, LittleEndian(summary_offset) + std::string(12, '\0')) << kMagic
          << std::flush;
  }

 private:
  static constexpr std::string_view kMagic = "\x89MCAP0\r\n";

  static std::string Record(char op, const std::string& content) {
    return op + LittleEndian<uint64_t>(content.size()) + content;
  }

  void Flush() {
    if (format_.chunk_bytes > 0 && !chunk_.empty()) {
      const std::string packed = Compress(chunk_, format_.compression);
      const uint32_t crc = crc32_z(0, reinterpret_cast<const Bytef*>(chunk_.data()), chunk_.size());
      chunk_ = Record(6, std::string(16, '\0') + LittleEndian<uint64_t>(chunk_.size()) +
                             LittleEndian(crc) + Counted(format_.compression) +
                             LittleEndian<uint64_t>(packed.size()) + packed);
    }
    file_ << std::exchange(chunk_, "");
  }

  std::ofstream file_;
  BagFormat format_;
  std::map<std::string, uint16_t> ids_;
  std::string chunk_;
  std::string summary_;
};

class SqliteWriter : public BagWriter {
 public:
  SqliteWriter(const fs::path& path, BagFormat format) : format_(std::move(format)) {
    sqlite3_open(path.c_str(), &database_);
    for (const char* sql : {"PRAGMA journal_mode = OFF", "PRAGMA synchronous = OFF", "BEGIN",
                            "CREATE TABLE topics(id INTEGER PRIMARY KEY, name TEXT, type TEXT, "
                            "serialization_format TEXT)",
                            "CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id INTEGER, "
                            "timestamp INTEGER, data BLOB)",
                            "CREATE INDEX by_time ON messages (timestamp)"})
      Run(sql);
  }

  void Write(const std::string& topic, double time_s, const RosMessage& message) override {
    const auto [entry, is_new] = ids_.try_emplace(topic, std::to_string(ids_.size() + 1));
    if (is_new) {
      Run("INSERT INTO topics VALUES (NULL, CAST(? AS TEXT), '" + Ros2Type(message.type) +
              "', 'cdr')",
          topic);
    }
    Run("INSERT INTO messages VALUES (NULL, " + entry->second + ", " +
            std::to_string(Nanoseconds(time_s)) + ", ?)",
        Compress(message.bytes, format_.compression));
  }

  void Close() override {
    Run("COMMIT");
    sqlite3_close(database_);
  }

 private:
  void Run(const std::string& sql, const std::string& blob = "") {
    sqlite3_stmt* statement = nullptr;
    sqlite3_prepare_v2(database_, sql.c_str(), -1, &statement, nullptr);
    sqlite3_bind_blob64(statement, 1, blob.data(), blob.size(), nullptr);
    const int status = sqlite3_step(statement);
    sqlite3_finalize(statement);
    if (status != SQLITE_DONE && status != SQLITE_ROW) throw std::runtime_error("failed: " + sql);
  }

  BagFormat format_;
  sqlite3* database_ = nullptr;
  std::map<std::string, std::string> ids_;
};

}  // namespace

std::vector<BagFormat> AllBagFormats() {
  return {{"plain.bag", "none"},
          {"lz4.bag", "lz4"},
          {"bz2.bag", "bz2"},
          {"plain.db3", "", Encoding::kCdr},
          {"zstd.db3", "zstd", Encoding::kCdrBigEndian},
          {"unchunked.mcap", "", Encoding::kCdr, 0},
          {"plain.mcap", "", Encoding::kCdrBigEndian},
          {"lz4.mcap", "lz4"},
          {"zstd.mcap", "zstd", Encoding::kCdr}};
}

std::string Compress(std::string_view bytes, const std::string& compression) {
  if (compression.empty() || compression == "none") return std::string(bytes);
  std::string packed(bytes.size() + bytes.size() / 50 + 1000, '\0');
  if (compression == "lz4") {
    LZ4F_preferences_t preferences = {};
    preferences.frameInfo.contentChecksumFlag = LZ4F_contentChecksumEnabled;
    packed.resize(
        LZ4F_compressFrame(packed.data(), packed.size(), bytes.data(), bytes.size(), &preferences));
  } else if (compression == "zstd") {
    packed.resize(ZSTD_compress(packed.data(), packed.size(), bytes.data(), bytes.size(), 1));
  } else {
    unsigned size = packed.size();
    BZ2_bzBuffToBuffCompress(packed.data(), &size, const_cast<char*>(bytes.data()), bytes.size(), 1,
                             0, 1);
    packed.resize(size);
  }
  return packed;
}

std::unique_ptr<BagWriter> BagWriter::Open(const fs::path& folder, const BagFormat& format) {
  const fs::path path = folder / format.name;
  fs::create_directories(path.parent_path());
  fs::remove(path);
  if (path.extension() == ".bag") return std::make_unique<Ros1Writer>(path, format);
  if (path.extension() == ".mcap") return std::make_unique<McapWriter>(path, format);
  return std::make_unique<SqliteWriter>(path, format);
}

}  // namespace boresight::test
