#pragma once

#include <filesystem>
#include <memory>

#include "server/store/activations.h"
#include "server/store/blobs.h"
#include "server/store/calibrations.h"
#include "server/store/changes.h"
#include "server/store/database.h"
#include "server/store/events.h"
#include "server/store/jobs.h"
#include "server/store/later_pictures.h"
#include "server/store/layouts.h"
#include "server/store/migrations.h"
#include "server/store/presence.h"
#include "server/store/queue.h"
#include "server/store/registry.h"
#include "server/store/stations.h"
#include "server/store/tokens.h"
#include "server/store/uploads.h"
#include "server/store/visits.h"
#include "server/store/webhooks.h"

namespace boresight::server {

// A data folder, opened by one server. Several may have it open at once. All parts are thread-safe.
struct Store {
  explicit Store(const std::filesystem::path& dir);

  Database database;  // First, so that a folder that it refuses is left as it was.
  Presence presence;
  Blobs blobs;
  Changes changes;
  Calibrations calibrations{database};
  Activations activations{database, changes, blobs};
  Registry registry{database};
  Stations stations{database};
  Layouts layouts{database, blobs};
  Visits visits{database};
  Tokens tokens{database, changes};
  Uploads uploads{database};
  FleetEvents events{database};
  Webhooks webhooks{database};
  LaterPictures later_pictures{database};
  Jobs jobs{database, changes};
  Queue queue{database, changes, presence};
};

// Throws with the folder's name and the cause.
std::unique_ptr<Store> OpenStore(const std::filesystem::path& dir);

}  // namespace boresight::server
