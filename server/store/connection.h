#pragma once

#include <SQLiteCpp/SQLiteCpp.h>

#include <memory>
#include <string>
#include <unordered_map>

namespace boresight::server {

// One thread's way into a SQLite file. It keeps its statements, since most take longer to compile
// than to run.
class Connection : public SQLite::Database {
 public:
  using SQLite::Database::Database;

  struct GiveBack {
    void operator()(SQLite::Statement* statement) const noexcept;
    Connection* owner;
  };
  using LentStatement = std::unique_ptr<SQLite::Statement, GiveBack>;

  // It has nothing bound, and is the borrower's alone. It must not outlive the connection.
  LentStatement Lend(const std::string& sql);

 private:
  // A statement that is lent out leaves its entry empty.
  std::unordered_map<std::string, std::unique_ptr<SQLite::Statement>> statements_;
};

}  // namespace boresight::server
