#include "server/store/database.h"

#include <SQLiteCpp/SQLiteCpp.h>
#include <fmt/core.h>

#include <stdexcept>

#include "server/store/folder.h"

namespace boresight::server {
namespace {

constexpr int kApplicationId = 0x426f7265;  // "Bore".
constexpr int kBusyTimeoutMs = 30'000;

// Returns the schema's version.
size_t CheckSchema(Connection& db, size_t known_versions) {
  const bool empty = db.execAndGet("SELECT count(*) FROM sqlite_schema").getInt() == 0;
  if (!empty && db.execAndGet("PRAGMA application_id").getInt() != kApplicationId) {
    throw std::runtime_error("it is not a Boresight store. Choose another data folder.");
  }
  const size_t version = db.execAndGet("PRAGMA user_version").getUInt();
  if (version > known_versions) {
    throw std::runtime_error(
        fmt::format("it was written by a newer release (schema {}; this release knows {}). Upgrade "
                    "Boresight, or choose another data folder.",
                    version, known_versions));
  }
  return version;
}

}  // namespace

Database::Database(const std::filesystem::path& file, std::span<const char* const> migrations) {
  CreateFolder(file.parent_path());
  // SQLite does not wait its turn to switch to WAL, so servers that start together queue here.
  const base::Descriptor opening = LockFolder(file.parent_path());
  writer_ = std::make_unique<Connection>(
      file.string(), SQLite::OPEN_READWRITE | SQLite::OPEN_CREATE, kBusyTimeoutMs);
  const size_t version = CheckSchema(*writer_, migrations.size());
  writer_->exec("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON");
  for (size_t next = version; next < migrations.size(); ++next) {
    Write([&](Connection& db) {
      db.exec(migrations[next]);
      db.exec(fmt::format("PRAGMA application_id = {}; PRAGMA user_version = {}", kApplicationId,
                          next + 1));
    });
  }
  reader_ = std::make_unique<Connection>(file.string(), SQLite::OPEN_READONLY, kBusyTimeoutMs);
}

Database::~Database() = default;

void Database::Read(const Transaction& transaction) {
  const std::scoped_lock lock(reader_mutex_);
  SQLite::Transaction snapshot(*reader_);
  transaction(*reader_);
  snapshot.commit();
}

void Database::Write(const Transaction& transaction) {
  const std::scoped_lock lock(writer_mutex_);
  // Taking the write lock first keeps what the transaction reads true until it commits.
  SQLite::Transaction guard(*writer_, SQLite::TransactionBehavior::IMMEDIATE);
  transaction(*writer_);
  guard.commit();
}

}  // namespace boresight::server
