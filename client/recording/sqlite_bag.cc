// rosbag2's sqlite3 storage: the tables `topics` and `messages`.

#include <fmt/core.h>
#include <sqlite3.h>

#include <algorithm>
#include <map>
#include <memory>

#include "client/recording/containers.h"

namespace boresight::recording {
namespace {

namespace fs = std::filesystem;

// A recorder that is stopped short leaves its last messages in a write-ahead log.
bool HasLog(const fs::path& path) {
  std::error_code absent;
  const uintmax_t size = fs::file_size(path.string() + "-wal", absent);
  return !absent && size > 0;
}

// Writes nothing, and takes no lock, so that it works in a folder that is read-only.
class Database {
 public:
  explicit Database(const fs::path& path) {
    std::string uri = "file:";
    for (const unsigned char c : fs::canonical(path).string()) uri += fmt::format("%{:02x}", c);
    uri += HasLog(path) ? "?vfs=unix-none" : "?immutable=1";
    sqlite3* opened = nullptr;
    const int status =
        sqlite3_open_v2(uri.c_str(), &opened, SQLITE_OPEN_READONLY | SQLITE_OPEN_URI, nullptr);
    handle_.reset(opened);
    Check(status);
    sqlite3_limit(opened, SQLITE_LIMIT_LENGTH, kMaxRecordBytes);
    // A view could run for ever.
    Check(sqlite3_db_config(opened, SQLITE_DBCONFIG_ENABLE_VIEW, 0, nullptr));
    Check(sqlite3_db_config(opened, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, nullptr));
    Check(sqlite3_db_config(opened, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr));
    // This keeps the log's index in memory rather than in a file.
    Check(sqlite3_exec(opened, "PRAGMA locking_mode = EXCLUSIVE; PRAGMA cell_size_check = ON",
                       nullptr, nullptr, nullptr));
  }

  sqlite3* get() const { return handle_.get(); }

  void Check(int status) const {
    if (status == SQLITE_OK || status == SQLITE_ROW || status == SQLITE_DONE) return;
    if (status != SQLITE_ERROR) throw Damage(sqlite3_errstr(status));
    throw ReadError("it is a database, but has not the tables of a ROS 2 bag. Name a bag's file.");
  }

 private:
  std::unique_ptr<sqlite3, decltype(&sqlite3_close)> handle_{nullptr, sqlite3_close};
};

class Rows {
 public:
  Rows(const Database& database, const char* sql) : database_(database) {
    database.Check(sqlite3_prepare_v2(database.get(), sql, -1, &statement_, nullptr));
  }
  Rows(const Rows&) = delete;
  Rows& operator=(const Rows&) = delete;
  ~Rows() { sqlite3_finalize(statement_); }

  bool Next() {
    const int status = sqlite3_step(statement_);
    database_.Check(status);
    return status == SQLITE_ROW;
  }

  // Starts again with this parameter, and gives the first column of the first row.
  std::string_view Lookup(int64_t parameter) {
    sqlite3_reset(statement_);
    sqlite3_bind_int64(statement_, 1, parameter);
    if (!Next()) throw Damage("a row is lost");
    return Text(0);
  }

  int64_t Number(int column) const { return sqlite3_column_int64(statement_, column); }

  std::string_view Text(int column) const {
    const auto* bytes = static_cast<const char*>(sqlite3_column_blob(statement_, column));
    return {bytes, static_cast<size_t>(sqlite3_column_bytes(statement_, column))};
  }

 private:
  const Database& database_;
  sqlite3_stmt* statement_ = nullptr;
};

constexpr const char* kSelectData = "SELECT data FROM messages WHERE rowid = ?";

void ReadTables(const fs::path& path, Tally& tally, int64_t& last_id) {
  const Database database(path);
  std::map<int64_t, Topic*> topics;
  for (Rows row(database, "SELECT id, name, type, serialization_format FROM topics"); row.Next();)
    topics[row.Number(0)] = &tally.Declare(row.Text(1), row.Text(2), row.Text(3));
  Rows data(database, kSelectData);
  for (Rows row(database, "SELECT rowid, topic_id, timestamp FROM messages ORDER BY rowid");
       row.Next();) {
    const int64_t id = row.Number(0);
    if (id <= last_id) throw Damage("its rows are out of order");
    tally.Add(topics[row.Number(1)], std::max<int64_t>(row.Number(2), 0), Place::InRow{id},
              [&] { return data.Lookup(id); });
    last_id = id;
  }
}

}  // namespace

void ScanSqliteBag(const fs::path& path, const File& file, Tally& tally) {
  int64_t last_id = INT64_MIN;
  try {
    // SQLite would fill a torn page with zeros.
    if (!HasLog(path) && !HasAllPages(file)) throw Damage("it lacks pages");
    ReadTables(path, tally, last_id);
    if (HasLog(path)) tally.MarkCutOff();
  } catch (const Damage&) {
    tally.MarkCutOff();
    SalvageSqliteBag(file, last_id, tally);
  }
}

std::string FetchRow(const fs::path& path, int64_t id) {
  const Database database(path);
  return std::string(Rows(database, kSelectData).Lookup(id));
}

}  // namespace boresight::recording
