#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <mutex>
#include <span>
#include <vector>

namespace boresight::server {

class Connection;

// A SQLite file that any number of threads and processes use, one transaction at a time. Its
// queries have the function `casefold(text)`.
class Database {
 public:
  using Transaction = std::function<void(Connection&)>;

  // Creates the file or brings its schema up to date. Throws, having changed nothing, when it
  // comes from a newer release or another program. `before_upgrade` may throw likewise. It is given
  // the schema's version, which is zero for a new or empty file.
  Database(const std::filesystem::path& file, std::span<const char* const> migrations,
           const std::function<void(size_t)>& before_upgrade = {});
  ~Database();

  // Sees one snapshot, and never waits for a writer or another reader.
  void Read(const Transaction& transaction);

  // On disk when this returns. An exception rolls it back.
  void Write(const Transaction& transaction);

  // It is called after each write. Set it before any other thread has the database.
  void OnWrite(std::function<void()> listener) { on_write_ = std::move(listener); }

 private:
  std::filesystem::path file_;
  std::function<void()> on_write_;
  std::mutex writer_mutex_;
  std::unique_ptr<Connection> writer_;
  std::mutex readers_mutex_;
  std::vector<std::unique_ptr<Connection>> idle_readers_;
};

// Opens the file for reading, as it is. Throws as Database does.
std::unique_ptr<Connection> OpenToRead(const std::filesystem::path& file, size_t known_versions);

}  // namespace boresight::server
