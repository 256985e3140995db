#pragma once

#include "server/web/gateway.h"
#include "server/web/site.h"

// The routes that answer with a file.
namespace boresight::server {

// `fields` are those of DownloadArtifactRequest.
HttpResponse Artifact(const Site& site, const HttpRequest& request, const Fields& fields);

// Those of ExportCalibrationRequest, and the `file`'s name.
HttpResponse ExportedFile(const Site& site, const HttpRequest& request, const Fields& fields);

// Those of DownloadFleetRequest.
HttpResponse FleetCsv(const Site& site, const HttpRequest& request, const Fields& fields);

// Those of DownloadReportRequest.
HttpResponse Report(const Site& site, const HttpRequest& request, const Fields& fields);

}  // namespace boresight::server
