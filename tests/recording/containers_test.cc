// Seeded recordings in every format: whole, cut off, and damaged.

#include <gmock/gmock.h>
#include <sqlite3.h>

#include <random>

#include "client/recording/recording.h"
#include "tests/recording/bag_writer.h"
#include "tests/recording/refused.h"
#include "tests/support/temp_dir.h"

namespace boresight::recording {
namespace {

namespace fs = std::filesystem;
using test::BagFormat;
using testing::Contains;
using testing::HasSubstr;
using Entry = std::tuple<std::string, int64_t, std::string>;  // Topic, time and bytes.

class Containers : public testing::Test {
 protected:
  // Messages of every size, from none to several pages of a database.
  std::vector<Entry> Write(BagFormat format, int count = 60) {
    format.chunk_bytes = std::min<size_t>(format.chunk_bytes, 8000);
    const auto writer = test::BagWriter::Open(dir.path(), format);
    std::vector<Entry> entries;
    for (int i = 0; i < count; ++i, ++second) {
      std::string bytes(random() % (2 << random() % 14), '\0');
      for (char& byte : bytes) byte = static_cast<char>('a' + random() % 20);
      const std::string topic = "/topic" + std::to_string(random() % 3);
      writer->Write(topic, second, {"a/Type", bytes});
      entries.emplace_back(topic, test::kBagEpochNs + second * 1'000'000'000L, bytes);
    }
    writer->Close();
    return entries;
  }

  // Whatever a scan gives can be fetched again.
  std::vector<Entry> Read(const fs::path& name) {
    const Recording recording({dir / name});
    std::vector<Entry> entries;
    contents =
        recording.Scan({[](const Topic&, int64_t) { return true; },
                        [&](const Message& message) {
                          entries.emplace_back(message.topic.name, message.time_ns, message.bytes);
                          if (fetch) {
                            EXPECT_TRUE(recording.Fetch(message.place) == message.bytes);
                          }
                        }});
    return entries;
  }

  test::TempDir dir;
  std::mt19937 random{1};
  int second = 0;
  bool fetch = true;
  Contents contents;
};

class EachFormat : public Containers, public testing::WithParamInterface<size_t> {
 protected:
  BagFormat format = test::AllBagFormats()[GetParam()];
  std::vector<Entry> written = Write(format);
  std::string file = base::ReadFile(dir / format.name);
};

INSTANTIATE_TEST_SUITE_P(, EachFormat, testing::Range<size_t>(0, test::AllBagFormats().size()));

TEST_P(EachFormat, GivesBackWhatWasWritten) {
  EXPECT_TRUE(Read(format.name) == written);
  EXPECT_FALSE(contents.cut_off);
  EXPECT_THAT(contents.notes, testing::IsEmpty());
  EXPECT_EQ(contents.end_ns - contents.start_ns, 59'000'000'000);

  const Contents counted =
      Recording({dir / format.name}).Scan({[](const Topic&, int64_t) { return false; }, {}});
  ASSERT_EQ(counted.topics.size(), 3);
  for (const Topic& topic : counted.topics) {
    EXPECT_EQ(topic.messages, std::ranges::count(written, topic.name,
                                                 [](const Entry& e) { return std::get<0>(e); }));
  }
  EXPECT_EQ(test::CountFiles(dir.path()), 1);
}

TEST_P(EachFormat, CutAnywhereGivesWholeMessagesAndSaysSo) {
  for (int percent = 1; percent <= 100; percent += 3) {
    const size_t size = file.size() * percent / 100 - 1 - random() % 20;
    // The file's length may have reached the disk without its last blocks.
    const bool zeros = percent % 2 == 1 && !format.name.ends_with(".db3");
    dir.Write("cut", file.substr(0, size) + std::string(zeros ? 5000 : 0, '\0'));
    fetch = percent % 30 == 1;
    const std::vector<Entry> read = Read("cut");
    EXPECT_TRUE(contents.cut_off) << percent;
    EXPECT_TRUE(std::ranges::all_of(read, [&](const Entry& e) {
      return std::ranges::count(written, e) == 1;
    })) << percent;
    size_t kept = 0;
    size_t all = 0;
    for (const Entry& entry : read) kept += std::get<2>(entry).size();
    for (const Entry& entry : written) all += std::get<2>(entry).size();
    // No more is lost than the chunk or the few pages that were being written.
    EXPECT_GE(kept + 32'000, all * percent / 100) << percent;
  }
}

TEST_P(EachFormat, DamageIsNeverFatalAndNeverPassesAChecksum) {
  const bool has_checksums =
      format.chunk_bytes > 0 && format.name != "plain.bag" && !format.name.ends_with(".db3");
  fetch = false;
  for (int trial = 0; trial < 40; ++trial) {
    std::string damaged = file;
    for (int i = 0; i < 3; ++i)
      damaged[random() % (trial % 2 == 0 ? 300 : file.size())] = static_cast<char>(random());
    dir.Write("damaged", damaged);
    try {
      for (const auto& [topic, time_ns, bytes] : Read("damaged")) {
        if (!has_checksums || trial % 2 == 0) continue;
        EXPECT_EQ(std::ranges::count_if(written,
                                        [&](const Entry& e) {
                                          return std::get<1>(e) == time_ns &&
                                                 std::get<2>(e) == bytes;
                                        }),
                  1);
      }
    } catch (const ReadError& error) {
      EXPECT_THAT(error.what(), testing::EndsWith("."));
    }
  }
}

TEST_F(Containers, ADamagedChunkCostsOnlyItsOwnMessages) {
  for (const BagFormat& format : {BagFormat{"a.bag", "lz4"}, BagFormat{"a.mcap", ""}}) {
    const std::vector<Entry> written = Write(format);
    std::string file = base::ReadFile(dir / format.name);
    file[1000] ^= 1;  // In the first chunk, which defines the topics.
    dir.Write(format.name, file);
    const std::vector<Entry> read = Read(format.name);
    ASSERT_GT(read.size(), 40);
    EXPECT_LT(read.size(), written.size());
    EXPECT_TRUE(std::equal(read.rbegin(), read.rend(), written.rbegin()));
    EXPECT_THAT(contents.notes, testing::ElementsAre(HasSubstr("damaged, and were left out: 1.")));
  }
}

TEST_F(Containers, ALengthIsNotBelieved) {
  const std::string huge = test::LittleEndian<uint64_t>(200 << 20);
  dir.Write("a.mcap", "\x89MCAP0\r\n\x03" + huge + "schema");
  dir.Write("a.bag", "#ROSBAG V2.0\n" + huge + "header");
  for (const char* name : {"a.mcap", "a.bag"}) {
    EXPECT_THAT(Read(name), testing::IsEmpty());
    EXPECT_TRUE(contents.cut_off);
  }
}

TEST_F(Containers, ADatabaseGivesWhatIsStillInItsLog) {
  Write({"live.db3"}, 5);
  sqlite3* recorder = nullptr;
  sqlite3_open((dir / "live.db3").c_str(), &recorder);
  sqlite3_exec(recorder,
               "PRAGMA journal_mode = WAL; INSERT INTO messages VALUES (NULL, 1, 9, x'41')",
               nullptr, nullptr, nullptr);
  const std::string log = base::ReadFile(dir / "live.db3-wal");
  dir.Write("100% off?/a.db3", base::ReadFile(dir / "live.db3"));
  dir.Write("100% off?/a.db3-wal", log);
  sqlite3_close(recorder);

  const std::vector<Entry> read = Read("100% off?");
  ASSERT_EQ(read.size(), 6);
  EXPECT_EQ(std::get<2>(read.back()), "A");
  EXPECT_TRUE(contents.cut_off);
  EXPECT_EQ(test::CountFiles(dir / "100% off?"), 2);
  EXPECT_TRUE(base::ReadFile(dir / "100% off?/a.db3-wal") == log);
}

TEST_F(Containers, AFolderGivesItsFilesInOrder) {
  std::vector<Entry> written;
  std::string metadata = "rosbag2_bagfile_information:\n  relative_file_paths:\n";
  for (const std::string name : {"run_2.db3", "run_9.db3", "run_10.db3"}) {
    std::ranges::copy(Write({"run/" + name}, 4), std::back_inserter(written));
    metadata += "    - old_name/" + name + ".zstd\n";
  }
  EXPECT_TRUE(Read("run") == written);
  EXPECT_THAT(contents.notes, Contains(HasSubstr("no metadata.yaml")));

  Write({"run/other_0.mcap"}, 1);
  EXPECT_THAT([&] { Read("run"); }, Refused("several recordings"));

  dir.Write("run/metadata.yaml", metadata);
  dir.Write("run/run_9.db3.zstd", test::Compress(base::ReadFile(dir / "run/run_9.db3"), "zstd"));
  fs::remove(dir / "run/run_9.db3");
  EXPECT_TRUE(Read("run/metadata.yaml") == written);
  EXPECT_FALSE(contents.cut_off);

  fs::remove(dir / "run/run_10.db3");
  EXPECT_EQ(Read("run").size(), 8);
  EXPECT_TRUE(contents.cut_off);
  EXPECT_THAT(contents.notes, Contains(HasSubstr("'run_10.db3.zstd' is missing")));
}

TEST_F(Containers, WhatIsNoRecordingIsRefused) {
  dir.Write("old.bag", "#ROSRECORD V1.2\n");
  dir.Write("notes/a.txt", "text");
  sqlite3* other = nullptr;
  sqlite3_open((dir / "other.db").c_str(), &other);
  sqlite3_exec(other, "CREATE TABLE t(a)", nullptr, nullptr, nullptr);
  sqlite3_close(other);
  Write({"odd.mcap", "brotli"}, 1);
  EXPECT_THAT([&] { Read("old.bag"); }, Refused("rosbag fix"));
  EXPECT_THAT([&] { Read("notes"); }, Refused("no .db3 or .mcap"));
  EXPECT_THAT([&] { Read("notes/a.txt"); }, Refused("is not a ROS 1 bag"));
  EXPECT_THAT([&] { Read("other.db"); }, Refused("not the tables of a ROS 2 bag"));
  EXPECT_THAT([&] { Read("odd.mcap"); }, Refused("compressed with 'brotli'"));
  EXPECT_THAT([&] { Read("absent.bag"); }, Refused("No such file"));
}

}  // namespace
}  // namespace boresight::recording
