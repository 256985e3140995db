#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "boresight/v1/calibration.pb.h"
#include "boresight/v1/standing.pb.h"
#include "server/store/capture_ages.h"
#include "server/store/database.h"
#include "server/store/page.h"

namespace boresight::server {

struct History {
  Page<v1::Calibration> page;  // Without artifacts and specs.
  int active_version = 0;
  int rollback_version = 0;
  std::vector<v1::Standing> standings = {};  // One for each version of the page.
};

// Read at one moment, so that the two agree.
struct StandingVersion {
  v1::Calibration calibration;
  v1::Standing standing;
};

// Each vehicle's numbered calibrations. What does not exist throws base::Error.
class Calibrations {
 public:
  explicit Calibrations(Database& database) : database_(database) {}

  v1::Calibration Get(const std::string& vehicle, int version) const;
  v1::Calibration GetActive(const std::string& vehicle) const;
  // That version, or else the active one.
  StandingVersion GetWithStanding(const std::string& vehicle, std::optional<int> version) const;
  v1::Standing GetStanding(const std::string& vehicle, std::optional<int> version) const;
  // Empty when no version is active.
  v1::Standing ActiveStanding(const std::string& vehicle) const;
  History List(const std::string& vehicle, const PageRequest& request) const;

  std::optional<v1::Calibration> FindActive(const std::string& vehicle,
                                            int unless_version = 0) const;

  // With the defaults of CompareCalibrationsRequest.
  std::pair<v1::Calibration, v1::Calibration> GetPair(const std::string& vehicle,
                                                      std::optional<int> from,
                                                      std::optional<int> to) const;

 private:
  Database& database_;
};

// The version that measured one of the calibration's sensors: its own, unless that is carried over.
int OriginOf(const v1::Calibration& calibration, const std::string& sensor);

// These are parts of a job's transactions.

// Zero for none.
int ReadActiveVersion(Connection& db, const std::string& vehicle);
int ReadLatestVersion(Connection& db, const std::string& vehicle);

v1::Calibration ReadCalibration(Connection& db, const std::string& vehicle, int version);

// Nothing for version zero.
std::optional<v1::Calibration> FindCalibration(Connection& db, const std::string& vehicle,
                                               int version);

// Gives the calibration its vehicle's next version and stores it, with what it shows of the earlier
// ones. It waits for approval until it is made active.
void AddVersion(Connection& db, const CaptureAges& ages, v1::Calibration& calibration);

}  // namespace boresight::server
