#pragma once

#include <optional>
#include <string>
#include <vector>

#include "boresight/v1/calibration_service.pb.h"
#include "server/store/blobs.h"
#include "server/store/changes.h"
#include "server/store/database.h"
#include "server/store/page.h"

namespace boresight::server {

struct ActivationRequest {
  std::string vehicle;
  std::optional<int> version;  // Nothing to roll back.
  int expected_active_version = 0;
  std::string actor;
  std::string reason;
  std::optional<int> expected_rollback_version = {};
};

// Which version each vehicle drives on, and the trail of how that came to be.
class Activations {
 public:
  Activations(Database& database, Changes& changes, const Blobs& blobs)
      : database_(database), changes_(changes), blobs_(blobs) {}

  // A repeat of the latest change returns it again. Refusals throw base::Error.
  v1::Activation Change(const ActivationRequest& request);

  // `kind` is to reject a version that is not active, or to withdraw the one that is.
  v1::Activation Dismiss(v1::ActivationKind kind, const std::string& vehicle, int version,
                         const std::string& actor, const std::string& reason);

  Page<v1::Activation> List(const std::string& vehicle, const PageRequest& request,
                            bool with_rejections = false) const;

 private:
  Database& database_;
  Changes& changes_;
  const Blobs& blobs_;
};

// The only way in which a version becomes active, so that every change is in the trail.
void SetActive(Connection& db, const v1::Calibration& version, v1::ActivationKind kind,
               const std::string& actor, const std::string& reason);

// The versions that were made active and that no rollback has undone, oldest first.
std::vector<int> ReadActivationStack(Connection& db, const std::string& vehicle);

// The version that a rollback would make active; zero for none.
int ReadRollbackVersion(Connection& db, const std::string& vehicle);

// The version that was active before the present one; zero for none.
int ReadReplacedVersion(Connection& db, const std::string& vehicle);

}  // namespace boresight::server
