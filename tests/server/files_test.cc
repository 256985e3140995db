// The store's files: the database, its migrations and the blobs.

#include <array>

#include "server/store/query.h"
#include "server/store/store.h"
#include "tests/support/protos.h"
#include "tests/support/temp_dir.h"

namespace boresight::server {
namespace {

using test::CountFiles;
using test::FailsWith;
using testing::HasSubstr;
using testing::ThrowsMessage;

constexpr const char* kFirst = "CREATE TABLE t (a INTEGER); INSERT INTO t VALUES (7)";
constexpr const char* kSecond = "ALTER TABLE t ADD COLUMN b INTEGER DEFAULT 8";

// The example of FIPS 180-2.
constexpr const char* kHashOfAbc =
    "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";

std::string Ask(Database& database, const std::string& sql) {
  std::string answer;
  database.Write([&](Connection& db) { answer = db.execAndGet(sql).getString(); });
  return answer;
}

class StoreFiles : public testing::Test {
 protected:
  test::TempDir dir;
  std::filesystem::path file = dir / "boresight.db";
};

TEST_F(StoreFiles, DatabaseIsDurable) {
  Database database(file, Migrations());
  EXPECT_EQ(Ask(database, "PRAGMA journal_mode"), "wal");
  EXPECT_EQ(Ask(database, "PRAGMA synchronous"), "2");  // FULL.
  EXPECT_EQ(Ask(database, "PRAGMA foreign_keys"), "1");
}

TEST_F(StoreFiles, OnlyNewMigrationsRun) {
  {
    const Database old(file, std::array{kFirst});
  }
  Database database(file, std::array{kFirst, kSecond});
  EXPECT_EQ(Ask(database, "SELECT group_concat(a || b) FROM t"), "78");
  EXPECT_EQ(Ask(database, "PRAGMA user_version"), "2");
}

TEST_F(StoreFiles, AFailedMigrationLeavesTheOldSchema) {
  const std::array broken = {kFirst, "DELETE FROM t; NONSENSE"};
  EXPECT_THROW(Database(file, broken), SQLite::Exception);
  Database database(file, std::array{kFirst});
  EXPECT_EQ(Ask(database, "SELECT count(*) FROM t"), "1");
}

TEST_F(StoreFiles, AStoreFromANewerReleaseIsRefusedUntouched) {
  std::vector<const char*> future(Migrations().begin(), Migrations().end());
  future.push_back(kFirst);
  {
    const Database newer(file, future);
  }
  const std::string before = base::ReadFile(file);

  EXPECT_THAT([&] { Store store(dir.path()); },
              ThrowsMessage<std::runtime_error>(HasSubstr("newer release")));
  EXPECT_EQ(base::ReadFile(file), before);
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(dir.path()), {}), 1);
}

TEST_F(StoreFiles, AnotherProgramsDatabaseIsRefused) {
  Connection(file.string(), SQLite::OPEN_READWRITE | SQLite::OPEN_CREATE).exec(kFirst);
  EXPECT_THAT([&] { Store store(dir.path()); },
              ThrowsMessage<std::runtime_error>(HasSubstr("not a Boresight store")));
}

TEST_F(StoreFiles, AnExceptionRollsAWriteBack) {
  Database database(file, std::array{kFirst});
  const auto abandoned = [](Connection& db) {
    db.exec("DELETE FROM t");
    throw std::logic_error("abandoned");
  };
  EXPECT_THROW(database.Write(abandoned), std::logic_error);
  EXPECT_EQ(Ask(database, "SELECT count(*) FROM t"), "1");
}

TEST_F(StoreFiles, AStatementThatIsUsedAgainRemembersNothing) {
  Database database(file, std::array{kFirst});
  const std::string sql = "SELECT a + coalesce(?, 0) FROM t ORDER BY a";
  database.Write([&](Connection& db) {
    EXPECT_EQ(Query(db, sql, 1).Number(), 8);
    EXPECT_EQ(Query(db, sql, std::optional<int>()).Number(), 7);
    Query outer(db, sql, 2);
    EXPECT_EQ(Query(db, sql, 3).Number(), 10);
    EXPECT_EQ(outer.Number(), 9);
  });
  // One that was left between two rows would hold its reader to an old snapshot.
  const auto first = [&] {
    int64_t number = 0;
    database.Read([&](Connection& db) { number = Query(db, sql, 0).Number(); });
    return number;
  };
  EXPECT_EQ(first(), 7);
  database.Write([](Connection& db) { db.exec("INSERT INTO t VALUES (5)"); });
  EXPECT_EQ(first(), 5);
}

TEST_F(StoreFiles, ABlobAppearsOnlyOnCommit) {
  const Store store(dir.path());
  Blobs::Writer writer(store.blobs);
  writer.Append("a");
  writer.Append("bc");
  EXPECT_FALSE(store.blobs.Contains(kHashOfAbc));
  writer.Commit(kHashOfAbc);
  EXPECT_EQ(base::ReadFile(store.blobs.PathOf(kHashOfAbc)), "abc");
}

TEST_F(StoreFiles, ABlobWithTheWrongHashLeavesNothing) {
  const Store store(dir.path());
  const auto upload = [&] {
    Blobs::Writer writer(store.blobs);
    writer.Append("abd");
    writer.Commit(kHashOfAbc);
  };
  EXPECT_THAT(upload, FailsWith(v1::ERROR_REASON_BLOB_MISMATCH));
  EXPECT_EQ(CountFiles(dir / "blobs") + CountFiles(dir / "servers"), 0);
}

TEST_F(StoreFiles, OnlyAHashBecomesABlobsPath) {
  for (const std::string& name :
       {std::string(), "../" + std::string(61, 'a'), std::string(64, 'A')}) {
    EXPECT_THAT([&] { BlobPath(dir.path(), name); }, FailsWith(v1::ERROR_REASON_INVALID_REQUEST));
  }
}

TEST_F(StoreFiles, StartingSweepsOnlyDeadServersUploads) {
  const Store alive(dir.path());
  const Blobs::Writer in_progress(alive.blobs);
  const std::filesystem::path abandoned = dir.Write("servers/dead/partial", "a");
  const Store starting(dir.path());
  EXPECT_FALSE(std::filesystem::exists(abandoned));
  EXPECT_EQ(CountFiles(dir / "servers"), 1);
}

}  // namespace
}  // namespace boresight::server
