#include "server/store/connection.h"

#include <sqlite3.h>

namespace boresight::server {

Connection::LentStatement Connection::Lend(const std::string& sql) {
  constexpr size_t kMostKept = 256;  // Filters are written into the text, in many combinations.
  if (statements_.size() >= kMostKept) statements_.clear();
  std::unique_ptr<SQLite::Statement>& kept = statements_[sql];
  if (!kept) kept = std::make_unique<SQLite::Statement>(*this, sql);
  return {kept.release(), {this}};
}

void Connection::GiveBack::operator()(SQLite::Statement* statement) const noexcept {
  std::unique_ptr<SQLite::Statement> owned(statement);
  const auto entry = owner->statements_.find(owned->getQuery());
  if (entry == owner->statements_.end() || owned->tryReset() != SQLITE_OK) return;
  owned->clearBindings();
  entry->second = std::move(owned);
}

}  // namespace boresight::server
