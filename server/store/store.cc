#include "server/store/store.h"

#include <fmt/core.h>

#include "server/store/backup.h"
#include "server/store/standings.h"

namespace boresight::server {

std::unique_ptr<Store> OpenStore(const std::filesystem::path& dir) {
  try {
    RefuseBackup(dir);
    auto store = std::make_unique<Store>(std::filesystem::absolute(dir));
    AssessOldVehicles(store->database);
    return store;
  } catch (const std::exception& fault) {
    throw std::runtime_error(
        fmt::format("Cannot use the data folder {}: {}", dir.string(), fault.what()));
  }
}

}  // namespace boresight::server
