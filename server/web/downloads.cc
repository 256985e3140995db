#include "server/web/downloads.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "base/digest.h"
#include "base/text.h"
#include "boresight/v1/calibration_service.pb.h"
#include "boresight/v1/fleet_service.pb.h"
#include "boresight/v1/job_service.pb.h"
#include "server/api/checks.h"
#include "server/web/caching.h"
#include "server/web/forward.h"

namespace boresight::server {
namespace {

// Only characters that mean nothing in a header or a path are kept. Letters beyond ASCII go in the
// second form of the name, as RFC 6266 has it.
std::string Attachment(const std::string& name) {
  std::string ascii;
  std::string encoded;
  for (const unsigned char c : name) {
    ascii += c > 127 || (!std::isalnum(c) && c != '-' && c != '.') ? '_' : static_cast<char>(c);
    encoded += c > 127 ? fmt::format("%{:02X}", c) : ascii.substr(ascii.size() - 1);
  }
  return fmt::format("attachment; filename=\"{}\"{}", ascii,
                     encoded == ascii ? "" : "; filename*=UTF-8''" + encoded);
}

template <typename Chunk>
std::string Collect(const Exchange& exchange, const google::protobuf::Message& request) {
  OwnCall call(exchange, exchange.route.rpc, request);
  std::string bytes;
  for (Chunk chunk; call.Read(chunk);) bytes += chunk.data();
  return bytes;
}

HttpResponse TextFile(const HttpRequest& request, const std::string& name,
                      const std::string& media_type, const std::string& text) {
  return Tagged(request, base::Sha256Of(text), [&] {
    return HttpResponse{200,
                        text,
                        {{"Content-Type", media_type + "; charset=utf-8"},
                         {"Content-Disposition", Attachment(name)}}};
  });
}

v1::Job DrawnJob(const Exchange& exchange, const std::string& job_id) {
  v1::Job job = JobFor(exchange, job_id);
  if (!job.pictures_pending()) return job;
  v1::DrawPicturesRequest request;
  request.set_job_id(job_id);
  v1::DrawPicturesResponse drawn;
  OwnCall(exchange, "DrawPictures", request).ReadOne(drawn);
  *job.mutable_later_artifacts() = drawn.artifacts();
  return job;
}

}  // namespace

// GetJob admits those whom DownloadArtifact would. The bytes then go straight from the disk, since
// a fused cloud is too large to hold for every slow reader.
HttpResponse Artifact(const Exchange& exchange) {
  v1::DownloadArtifactRequest wanted;
  SetFields(exchange.fields, wanted);
  const v1::Job job = DrawnJob(exchange, wanted.job_id());
  const Blobs& blobs = exchange.site.backend.store.blobs;
  const v1::Artifact artifact = KeptArtifact(job, wanted.name(), blobs);
  HttpResponse response = Tagged(exchange.request, artifact.sha256(), [&] {
    return HttpResponse{
        200, "", {{"Content-Type", artifact.media_type()}}, blobs.PathOf(artifact.sha256())};
  });
  response.headers["Cache-Control"] = "private, max-age=31536000, immutable";
  response.headers["Vary"] = "Authorization";
  // An SVG that is opened by itself keeps its looks, and can run no script.
  response.headers["Content-Security-Policy"] =
      "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'; "
      "sandbox allow-downloads";
  if (!artifact.media_type().starts_with("image/"))
    response.headers["Content-Disposition"] = Attachment(artifact.name());
  return response;
}

HttpResponse ExportedFile(const Exchange& exchange) {
  Fields rest = exchange.fields;
  const std::string name = rest.extract("file").mapped();
  v1::ExportCalibrationRequest wanted;
  SetFields(rest, wanted);
  v1::ExportCalibrationResponse exported;
  OwnCall(exchange, exchange.route.rpc, wanted).ReadOne(exported);
  std::vector<std::string> names;
  for (const v1::ExportedFile& file : exported.files()) {
    if (file.name() == name)
      return TextFile(exchange.request, name, file.media_type(), file.text());
    names.push_back(file.name());
  }
  throw base::Error(v1::ERROR_REASON_NOT_FOUND,
                    fmt::format("This export has no file {}. It has {}.", base::Quoted(name),
                                fmt::join(names, ", ")));
}

HttpResponse FleetCsv(const Exchange& exchange) {
  v1::DownloadFleetRequest wanted;
  SetFields(exchange.fields, wanted);
  return TextFile(exchange.request, "fleet.csv", "text/csv",
                  Collect<v1::DownloadFleetResponse>(exchange, wanted));
}

HttpResponse Overlay(const Exchange& exchange) {
  v1::DrawOverlayRequest wanted;
  SetFields(exchange.fields, wanted);
  const std::string jpeg = Collect<v1::DrawOverlayResponse>(exchange, wanted);
  return Tagged(exchange.request, base::Sha256Of(jpeg),
                [&] { return HttpResponse{200, jpeg, {{"Content-Type", "image/jpeg"}}}; });
}

HttpResponse Report(const Exchange& exchange) {
  v1::DownloadReportRequest wanted;
  SetFields(exchange.fields, wanted);
  const std::string html = Collect<v1::DownloadReportResponse>(exchange, wanted);
  const std::string version = wanted.has_version() ? fmt::format("-v{}", wanted.version()) : "";
  return TextFile(exchange.request, fmt::format("report-{}{}.html", wanted.vehicle(), version),
                  "text/html", html);
}

}  // namespace boresight::server
