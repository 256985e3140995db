#pragma once

#include <optional>
#include <string>

#include "boresight/v1/access_service.pb.h"
#include "server/store/changes.h"
#include "server/store/database.h"
#include "server/store/page.h"

namespace boresight::server {

// Who may call. A secret is 256 random bits, so its plain SHA-256 is as good as a slow hash.
// Refusals throw base::Error.
class Tokens {
 public:
  Tokens(Database& database, Changes& changes) : database_(database), changes_(changes) {}

  // Takes the name, the role, the vehicle and the stations from `wanted`.
  v1::CreateTokenResponse Create(const v1::Token& wanted, const std::string& creator);
  v1::Token Revoke(const std::string& name, const std::string& revoker);
  Page<v1::Token> List(const PageRequest& request) const;

  // Nothing unless it is in force.
  std::optional<v1::Token> Find(const std::string& secret) const;

 private:
  Database& database_;
  Changes& changes_;
};

}  // namespace boresight::server
