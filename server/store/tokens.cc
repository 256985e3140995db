#include "server/store/tokens.h"

#include <fmt/core.h>

#include "base/digest.h"
#include "base/error.h"
#include "base/text.h"
#include "server/store/rows.h"

namespace boresight::server {

v1::CreateTokenResponse Tokens::Create(const v1::Token& wanted, const std::string& creator) {
  v1::CreateTokenResponse created;
  created.set_secret("boresight_" + base::RandomSecret());  // The prefix is for secret scanners.
  v1::Token& token = *created.mutable_token();
  token.set_name(wanted.name());
  token.set_role(wanted.role());
  token.set_vehicle(wanted.vehicle());
  *token.mutable_stations() = wanted.stations();
  token.set_creator(creator);
  *token.mutable_create_time() = ToTimestamp(NowUs());
  database_.Write([&](Connection& db) {
    if (Query(db, "SELECT 1 FROM tokens WHERE name = ? AND NOT revoked", token.name()).Next()) {
      throw base::Error(
          v1::ERROR_REASON_CONFLICT,
          fmt::format("There is already a token {}. Choose another name, or revoke that one.",
                      base::Quoted(token.name())));
    }
    Query(db, "INSERT INTO tokens (name, sha256, token) VALUES (?, ?, ?)", token.name(),
          base::Sha256Of(created.secret()), token)
        .Run();
  });
  return created;
}

v1::Token Tokens::Revoke(const std::string& name, const std::string& revoker) {
  v1::Token token;
  database_.Write([&](Connection& db) {
    Query row(db, "SELECT number, token FROM tokens WHERE name = ? ORDER BY number DESC LIMIT 1",
              name);
    if (!row.Next()) {
      throw base::Error(
          v1::ERROR_REASON_NOT_FOUND,
          fmt::format("There is no token {}. Give its name, as the list of tokens has it.",
                      base::Quoted(name)));
    }
    token = row.Parse<v1::Token>("token");
    if (token.has_revoke_time()) return;
    token.set_revoker(revoker);
    *token.mutable_revoke_time() = ToTimestamp(NowUs());
    Query(db, "UPDATE tokens SET revoked = 1, token = ? WHERE number = ?", token,
          row["number"].getInt64())
        .Run();
  });
  changes_.NotifyAll();  // Its watches end when they wake.
  return token;
}

Page<v1::Token> Tokens::List(const PageRequest& request) const {
  Page<v1::Token> page;
  database_.Read([&](Connection& db) {
    Query rows(db, "SELECT number, token FROM tokens WHERE number < ? ORDER BY number DESC",
               request.below);
    page = ReadPage<v1::Token>(rows, "number", request,
                               [](const Query& row) { return row.Parse<v1::Token>("token"); });
  });
  return page;
}

std::optional<v1::Token> Tokens::Find(const std::string& secret) const {
  std::optional<v1::Token> token;
  database_.Read([&](Connection& db) {
    Query row(db, "SELECT token FROM tokens WHERE sha256 = ? AND NOT revoked",
              base::Sha256Of(secret));
    if (row.Next()) token = row.Parse<v1::Token>("token");
  });
  return token;
}

}  // namespace boresight::server
