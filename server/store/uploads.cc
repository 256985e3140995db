#include "server/store/uploads.h"

#include <chrono>

#include "server/store/rows.h"

namespace boresight::server {

void Uploads::Add(const std::string& vehicle, const std::string& sha256, int64_t size_bytes) {
  database_.Write([&](Connection& db) {
    Query(
        db,
        "INSERT OR REPLACE INTO uploads (sha256, vehicle, size_bytes, time_us) VALUES (?, ?, ?, ?)",
        sha256, vehicle, size_bytes, NowUs())
        .Run();
  });
}

bool Uploads::Has(const std::string& vehicle, const std::string& sha256) const {
  bool has = false;
  database_.Read([&](Connection& db) {
    has =
        Query(db, "SELECT 1 FROM uploads WHERE sha256 = ? AND vehicle = ?", sha256, vehicle).Next();
  });
  return has;
}

int64_t Uploads::BytesInLastDay(const std::string& vehicle) const {
  constexpr std::chrono::microseconds kDay = std::chrono::days(1);
  int64_t bytes = 0;
  database_.Read([&](Connection& db) {
    bytes = Query(db, "SELECT sum(size_bytes) FROM uploads WHERE vehicle = ? AND time_us > ?",
                  vehicle, NowUs() - kDay.count())
                .Number();
  });
  return bytes;
}

}  // namespace boresight::server
