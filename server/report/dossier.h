#pragma once

#include <functional>
#include <string>
#include <vector>

#include "boresight/v1/calibration_service.pb.h"
#include "server/store/store.h"

namespace boresight::server {

struct Picture {
  v1::Artifact artifact;  // With its kind, also if it was stored without.
  std::string bytes;
};

// All that a version's report tells.
struct Dossier {
  v1::Calibration calibration;
  v1::Standing standing = {};
  std::vector<v1::Activation> trail = {};  // Newest first: the latest, and all about this version.
  int other_activations = 0;               // The rest of the trail.
  std::vector<Picture> pictures = {};      // In the result's order.
  int pictures_left_out = 0;               // For want of room.
  int pictures_pruned = 0;                 // From the store.
  std::vector<v1::Check> checks = {};      // The latest of this version, newest first.
  std::vector<Picture> check_pictures = {};  // The first few comparisons of the newest.
  std::vector<std::string> not_drawn = {};   // Why, for each job whose pictures could not be.
  google::protobuf::Timestamp create_time = {};
};

struct PictureLimits {
  int of_a_kind = 12;
  int64_t bytes = 12 << 20;
};

// Gives the artifacts of a job that has `pictures_later`, or throws base::Error.
using DrawLater = std::function<Artifacts(const std::string& job_id)>;

Dossier GatherDossier(Store& store, StandingVersion version, const PictureLimits& limits = {},
                      const DrawLater& draw = {});

}  // namespace boresight::server
