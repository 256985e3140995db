#pragma once

#include <cstdint>
#include <string>

#include "server/store/database.h"

namespace boresight::server {

// Which vehicle has sent which blob. Knowing a hash does not give a vehicle another's capture.
class Uploads {
 public:
  explicit Uploads(Database& database) : database_(database) {}

  void Add(const std::string& vehicle, const std::string& sha256, int64_t size_bytes);
  bool Has(const std::string& vehicle, const std::string& sha256) const;
  int64_t BytesInLastDay(const std::string& vehicle) const;

 private:
  Database& database_;
};

}  // namespace boresight::server
