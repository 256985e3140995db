#include "server/web/routes.h"

#include <array>

#include "server/web/downloads.h"
#include "server/web/forward.h"
#include "server/web/openapi.h"
#include "server/web/status.h"

namespace boresight::server {

std::span<const Route> Routes() {
  using enum Access;
  // clang-format off
  static constexpr auto kRoutes = std::to_array<Route>({
      {"GET", "/healthz", std::nullopt, "", "", "", Health,
       {"GetHealth", "Answers `ok` while the store can be read.", "text/plain"}},
      {"GET", "/metrics", kReadFleet, "", "", "", Metrics,
       {"GetMetrics", "Gives metrics for Prometheus.", "text/plain"}},
      {"GET", "/api/v1/openapi.json", std::nullopt, "", "", "", OpenApi,
       {"GetOpenApi", "Gives this description.", "application/json"}},

      {"POST", "/api/v1/blobs/missing", kSubmit, "FindMissingBlobs"},
      {"POST", "/api/v1/blobs", kSubmit, "UploadBlob", "", "", nullptr,
       {"UploadAndHashBlob", "Stores one blob, and gives its SHA-256."}},
      {"PUT", "/api/v1/blobs/:sha256", kSubmit, "UploadBlob"},
      {"POST", "/api/v1/inspect", kSubmit, "InspectInput", "inspection"},
      {"POST", "/api/v1/targets/draw", kSubmit, "DrawTarget"},

      {"GET", "/api/v1/jobs", kRead, "ListJobs"},
      {"POST", "/api/v1/jobs", kSubmit, "SubmitJob", "job"},
      {"POST", "/api/v1/jobs/screen", kSubmit, "ScreenJob"},
      {"GET", "/api/v1/jobs/:job_id", kRead, "GetJob", "job"},
      {"GET", "/api/v1/jobs/:job_id/wait", kRead, "WatchJob", "", "", AwaitJob,
       {"AwaitJob", "Gives a job once it has ended or, if `after_sequence` is given, once it has "
                    "a later event than that.", "Job"}},
      {"GET", "/api/v1/jobs/:job_id/artifacts/:name", kRead, "DownloadArtifact", "", "", Artifact,
       {.answer = "*/*"}},
      {"POST", "/api/v1/jobs/:job_id/pictures", kRead, "DrawPictures"},
      {"POST", "/api/v1/jobs/:job_id/cancel", kSubmit, "CancelJob", "job"},
      {"POST", "/api/v1/jobs/:job_id/rerun", kSubmit, "RerunJob", "job"},

      {"GET", "/api/v1/events", kReadFleet, "ListEvents"},
      {"GET", "/api/v1/fleet.csv", kReadFleet, "DownloadFleet", "", "", FleetCsv,
       {.answer = "text/csv"}},
      {"GET", "/api/v1/vehicles", kReadFleet, "ListVehicles"},
      {"GET", "/api/v1/vehicles/:vehicle", kRead, "", "", "", OneVehicle,
       {"GetVehicle", "Gives what the list of vehicles says of one.", "Vehicle"}},
      {"POST", "/api/v1/vehicles/:vehicle/archive", kOperate, "ArchiveVehicle", "vehicle"},
      {"GET", "/api/v1/vehicles/:vehicle/rig", kRead, "GetRig", "rig"},
      {"PUT", "/api/v1/vehicles/:vehicle/rig", kOperate, "RegisterRig", "rig", "rig"},
      {"DELETE", "/api/v1/vehicles/:vehicle/rig", kOperate, "DeleteRig"},
      {"GET", "/api/v1/models", kReadFleet, "ListModels"},
      {"PUT", "/api/v1/models/:name", kOperate, "RegisterModel", "model", "model"},
      {"DELETE", "/api/v1/models/:name", kOperate, "DeleteModel"},
      {"GET", "/api/v1/units", kReadFleet, "ListUnits"},
      {"PUT", "/api/v1/units/:serial", kOperate, "RegisterUnit", "unit", "unit"},

      {"GET", "/api/v1/vehicles/:vehicle/calibrations", kRead, "ListCalibrations"},
      {"GET", "/api/v1/vehicles/:vehicle/calibrations/active", kRead, "GetActiveCalibration",
       "calibration"},
      {"GET", "/api/v1/vehicles/:vehicle/calibrations/:version", kRead, "GetCalibration",
       "calibration"},
      {"GET", "/api/v1/vehicles/:vehicle/standing", kRead, "GetStanding", "standing"},
      {"GET", "/api/v1/vehicles/:vehicle/activations", kRead, "ListActivations"},
      {"GET", "/api/v1/vehicles/:vehicle/checks", kRead, "ListChecks"},
      {"GET", "/api/v1/vehicles/:vehicle/comparison", kRead, "CompareCalibrations", "comparison"},
      {"GET", "/api/v1/vehicles/:vehicle/export", kRead, "ExportCalibration"},
      {"GET", "/api/v1/vehicles/:vehicle/export/:file", kRead, "ExportCalibration", "", "",
       ExportedFile, {"DownloadExportedFile", "Gives one file of an export.", "*/*"}},
      {"GET", "/api/v1/vehicles/:vehicle/report", kRead, "DownloadReport", "", "", Report,
       {.answer = "text/html"}},
      {"GET", "/api/v1/vehicles/:vehicle/overlay", kRead, "DrawOverlay", "", "", Overlay,
       {.answer = "image/jpeg"}},
      {"POST", "/api/v1/vehicles/:vehicle/evaluate", kSubmit, "EvaluateCalibration", "evaluation",
       "spec"},
      {"POST", "/api/v1/vehicles/:vehicle/activate", kOperate, "ActivateCalibration", "activation"},
      {"POST", "/api/v1/vehicles/:vehicle/rollback", kOperate, "RollBackCalibration", "activation"},
      {"POST", "/api/v1/vehicles/:vehicle/reject", kOperate, "RejectCalibration", "activation"},
      {"POST", "/api/v1/vehicles/:vehicle/withdraw", kOperate, "WithdrawCalibration", "activation"},
      {"POST", "/api/v1/vehicles/:vehicle/import", kOperate, "ImportCalibration", "", "rig"},
      {"POST", "/api/v1/vehicles/:vehicle/import/read", kOperate, "ReadCalibrationFiles"},

      {"GET", "/api/v1/stations", kReadFleet, "ListStations"},
      {"GET", "/api/v1/stations/:name", kReadFleet, "GetStation", "station"},
      {"PUT", "/api/v1/stations/:name", kOperate, "RegisterStation", "station", "station"},
      {"DELETE", "/api/v1/stations/:name", kOperate, "DeleteStation"},
      {"GET", "/api/v1/stations/:station/layouts", kReadFleet, "ListLayouts"},
      {"GET", "/api/v1/stations/:station/layouts/active", kReadFleet, "GetLayout", "", "", nullptr,
       {"GetActiveLayout"}},
      {"GET", "/api/v1/stations/:station/layouts/:layout", kReadFleet, "GetLayout"},
      {"GET", "/api/v1/stations/:station/changes", kReadFleet, "ListStationChanges"},
      {"GET", "/api/v1/stations/:station/affected", kReadFleet, "ListAffectedCalibrations"},
      {"POST", "/api/v1/stations/:station/propose", kTendStation, "ProposeLayout", "proposal"},
      {"POST", "/api/v1/stations/:station/activate", kOperate, "ActivateLayout", "change"},

      {"GET", "/api/v1/token", kRead, "", "", "", OwnToken,
       {"GetOwnToken", "Gives the caller's own name, role, and any vehicle or stations.", "Token"}},
      {"GET", "/api/v1/tokens", kOperate, "ListTokens"},
      {"POST", "/api/v1/tokens", kOperate, "CreateToken"},
      {"POST", "/api/v1/tokens/:name/revoke", kOperate, "RevokeToken", "token"},
      {"GET", "/api/v1/webhooks", kOperate, "ListWebhooks"},
      {"POST", "/api/v1/webhooks", kOperate, "CreateWebhook"},
      {"DELETE", "/api/v1/webhooks/:name", kOperate, "DeleteWebhook"},
  });
  // clang-format on
  return kRoutes;
}

}  // namespace boresight::server
