#include "server/store/database.h"

#include <fmt/core.h>
#include <sqlite3.h>
#include <utf8proc.h>

#include <cstdlib>
#include <stdexcept>

#include "server/store/connection.h"
#include "server/store/folder.h"

namespace boresight::server {
namespace {

constexpr int kApplicationId = 0x426f7265;  // "Bore".
constexpr int kBusyTimeoutMs = 30'000;
constexpr size_t kMostIdleReaders = 8;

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

// Unicode's NFKC_Casefold, since SQLite's `lower` knows only ASCII. NULL for what is not UTF-8.
void CaseFold(sqlite3_context* context, int /*count*/, sqlite3_value** values) {
  constexpr auto kOptions = static_cast<utf8proc_option_t>(
      UTF8PROC_STABLE | UTF8PROC_COMPOSE | UTF8PROC_COMPAT | UTF8PROC_CASEFOLD | UTF8PROC_IGNORE);
  const unsigned char* text = sqlite3_value_text(values[0]);
  utf8proc_uint8_t* folded = nullptr;
  const auto size = utf8proc_map(text, sqlite3_value_bytes(values[0]), &folded, kOptions);
  if (size >= 0) sqlite3_result_text(context, reinterpret_cast<char*>(folded), size, std::free);
}

std::unique_ptr<Connection> Connect(const std::filesystem::path& file, int flags) {
  auto db = std::make_unique<Connection>(file.string(), flags, kBusyTimeoutMs);
  db->createFunction("casefold", 1, /*abDeterministic=*/true, nullptr, CaseFold);
  return db;
}

}  // namespace

std::unique_ptr<Connection> OpenToRead(const std::filesystem::path& file, size_t known_versions) {
  auto db = Connect(file, SQLite::OPEN_READONLY);
  CheckSchema(*db, known_versions);
  return db;
}

Database::Database(const std::filesystem::path& file, std::span<const char* const> migrations,
                   const std::function<void(size_t)>& before_upgrade)
    : file_(file) {
  CreateFolder(file.parent_path());
  // SQLite does not wait its turn to switch to WAL, so servers that start together queue here.
  const base::Descriptor opening = LockFolder(file.parent_path());
  // Closing a connection that can write would fold a crashed server's log into the file.
  if (std::filesystem::exists(file.string() + "-wal") && std::filesystem::exists(file))
    OpenToRead(file, migrations.size());
  // A refusal then leaves no new file behind.
  if (!std::filesystem::exists(file) && before_upgrade) before_upgrade(0);
  writer_ = Connect(file, SQLite::OPEN_READWRITE | SQLite::OPEN_CREATE);
  const size_t version = CheckSchema(*writer_, migrations.size());
  if (version < migrations.size() && before_upgrade) before_upgrade(version);
  writer_->exec("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON");
  writer_->exec("PRAGMA journal_size_limit = 67108864");  // The log grows while a backup reads.
  for (size_t next = version; next < migrations.size(); ++next) {
    Write([&](Connection& db) {
      db.exec(migrations[next]);
      db.exec(fmt::format("PRAGMA application_id = {}; PRAGMA user_version = {}", kApplicationId,
                          next + 1));
    });
  }
}

Database::~Database() = default;

void Database::Read(const Transaction& transaction) {
  const auto give_back = [this](Connection* used) {
    std::unique_ptr<Connection> owned(used);
    const std::scoped_lock lock(readers_mutex_);
    if (idle_readers_.size() < kMostIdleReaders) idle_readers_.push_back(std::move(owned));
  };
  std::unique_ptr<Connection, decltype(give_back)> reader(nullptr, give_back);
  if (const std::scoped_lock lock(readers_mutex_); !idle_readers_.empty()) {
    reader.reset(idle_readers_.back().release());
    idle_readers_.pop_back();
  }
  if (!reader) reader.reset(Connect(file_, SQLite::OPEN_READONLY).release());
  SQLite::Transaction snapshot(*reader);
  transaction(*reader);
  snapshot.commit();
}

void Database::Write(const Transaction& transaction) {
  const std::scoped_lock lock(writer_mutex_);
  // Taking the write lock first keeps what the transaction reads true until it commits.
  SQLite::Transaction guard(*writer_, SQLite::TransactionBehavior::IMMEDIATE);
  transaction(*writer_);
  guard.commit();
  if (on_write_) on_write_();
}

}  // namespace boresight::server
