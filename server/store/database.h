#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <mutex>
#include <span>

namespace SQLite {  // NOLINT(readability-identifier-naming)
class Database;
}

namespace boresight::server {

using Connection = SQLite::Database;

// A SQLite file that any number of threads and processes use, one transaction at a time.
class Database {
 public:
  using Transaction = std::function<void(Connection&)>;

  // Creates the file or brings its schema up to date. Throws, having changed nothing, when it
  // comes from a newer release or another program.
  Database(const std::filesystem::path& file, std::span<const char* const> migrations);
  ~Database();

  // Sees one snapshot, and never waits for a writer.
  void Read(const Transaction& transaction);

  // On disk when this returns. An exception rolls it back.
  void Write(const Transaction& transaction);

 private:
  std::mutex writer_mutex_;
  std::unique_ptr<Connection> writer_;
  std::mutex reader_mutex_;
  std::unique_ptr<Connection> reader_;
};

}  // namespace boresight::server
