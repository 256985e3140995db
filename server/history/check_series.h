#pragma once

#include <span>
#include <string>
#include <vector>

#include "boresight/v1/calibration.pb.h"
#include "server/history/pooling.h"

// Which checks may be added up, and what each says of a sensor.
namespace boresight::server {

// Whether the check rests on the surroundings alone, was solved, and has no blocking finding but of
// uncertainty or movement. A target's stated size would be an error of every check that saw it, and
// no result says how large a one.
bool IsPoolable(const v1::Calibration& check);

// In how many different shots the surroundings were matched with this sensor.
int SceneShots(const v1::Calibration& check, const std::string& sensor);

struct CheckSeries {
  std::vector<Sighting> sightings;   // The check's own, and then the earlier ones, newest first.
  std::vector<std::string> job_ids;  // Of the earlier ones.
};

// The sensor as `check` finds it, and as those of `earlier` do that are of the same version and
// reference, share no capture, and are from after its last move. `earlier` is newest first.
CheckSeries GatherSeries(const v1::Calibration& checked, const v1::Calibration& check,
                         const std::string& sensor, std::span<const v1::Calibration> earlier);

}  // namespace boresight::server
