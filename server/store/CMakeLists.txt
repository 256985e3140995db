find_package(SQLite3 REQUIRED GLOBAL)
find_package(SQLiteCpp REQUIRED GLOBAL)
pkg_check_modules(Utf8proc REQUIRED IMPORTED_TARGET GLOBAL libutf8proc)

# Workers read blobs, and need nothing else of the store.
boresight_library(blob_path SOURCES blob_path.cc PUBLIC boresight::base)

boresight_library(store
  SOURCES activations.cc attention.cc backup.cc blobs.cc calibrations.cc capture_ages.cc changes.cc
          check_results.cc connection.cc database.cc events.cc evidence.cc fitted.cc fleet_list.cc
          folder.cc
          job_lists.cc job_rows.cc jobs.cc later_pictures.cc layouts.cc migrations.cc poses.cc
          presence.cc queue.cc queue_order.cc registry.cc reserve.cc retention.cc rows.cc
          sightings.cc standings.cc stations.cc store.cc surveys.cc tokens.cc upgrade.cc uploads.cc
          vetting.cc visits.cc webhooks.cc
  PUBLIC boresight::base boresight::blob_path
  PRIVATE boresight::history PkgConfig::Utf8proc SQLiteCpp SQLite::SQLite3)
