#include "server/web/bodies.h"

#include <fmt/core.h>

#include <atomic>

#include "base/text.h"
#include "server/api/upload.h"
#include "server/metrics.h"
#include "server/web/forward.h"

namespace boresight::server {
namespace {

// A body that is still arriving. It is one of a vehicle's open calls, and ends with its token.
class Arrival {
 public:
  explicit Arrival(const Exchange& exchange)
      : gate_(exchange.site.backend.gate),
        credentials_{exchange.request.authorization},
        access_(exchange.route.access.value()),
        slot_(gate_.TakeCall({exchange.caller.vehicle, credentials_, /*awaits_client=*/true,
                              [this] { may_be_revoked_ = true; }})) {}

  void AdmitAgain() const { gate_.Admit(credentials_, access_); }

  void AdmitMore() const {
    if (may_be_revoked_) AdmitAgain();
  }

 private:
  Gate& gate_;
  Credentials credentials_;
  Access access_;
  std::atomic<bool> may_be_revoked_ = false;
  Gate::Slot slot_;
};

class JsonReader final : public BodyReader {
 public:
  explicit JsonReader(Exchange exchange) : exchange_(std::move(exchange)) {
    CheckSize(exchange_.request.body_bytes.value_or(0));
    if (!exchange_.route.Reads()) arrival_.emplace(exchange_);
  }

  void Receive(std::string_view bytes) override {
    if (!arrival_) return;
    arrival_->AdmitMore();
    CheckSize(std::ssize(exchange_.json) + std::ssize(bytes));
    exchange_.json += bytes;
  }

  HttpResponse Answer() override {
    arrival_.reset();  // The RPC counts as a call by itself.
    return exchange_.route.handler ? exchange_.route.handler(exchange_) : Forward(exchange_);
  }

 private:
  static void CheckSize(int64_t size_bytes) {
    if (size_bytes <= kMostJsonBytes) return;
    throw base::Error(v1::ERROR_REASON_LIMIT_EXCEEDED,
                      fmt::format("The body is over {} MiB. Upload files to /api/v1/blobs, and "
                                  "name them by their hashes.",
                                  kMostJsonBytes >> 20));
  }

  Exchange exchange_;
  std::optional<Arrival> arrival_;
};

// It does not go through UploadBlob, which must be told the hash and the size, and would hold a
// thread for as long as the client takes.
class BlobReader final : public BodyReader {
 public:
  explicit BlobReader(const Exchange& exchange)
      : arrival_(exchange), upload_(exchange.site.backend, exchange.caller, StatedBy(exchange)) {}

  void Receive(std::string_view bytes) override {
    arrival_.AdmitMore();
    upload_.Append(bytes);
  }

  HttpResponse Answer() override {
    arrival_.AdmitAgain();
    const std::string sha256 = upload_.Finish();
    CountCall("UploadBlob", "OK", std::chrono::steady_clock::now() - start_);
    return {200,
            fmt::format("{{\"sha256\": \"{}\"}}\n", sha256),
            {{"Content-Type", "application/json"}}};
  }

 private:
  static Upload::Stated StatedBy(const Exchange& exchange) {
    Upload::Stated stated = {std::nullopt, exchange.request.body_bytes};
    for (const auto& [name, text] : exchange.fields) {
      if (name != "sha256" || stated.sha256) {
        throw base::Error(v1::ERROR_REASON_INVALID_REQUEST,
                          "An upload has no query. Leave out " + base::Quoted(name) + ".");
      }
      stated.sha256 = text;
    }
    return stated;
  }

  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  Arrival arrival_;
  Upload upload_;
};

}  // namespace

std::optional<std::string> FindWrongMediaType(const Route& route, const HttpRequest& request) {
  if (route.Reads() || (route.method == "DELETE" && request.body_bytes == 0)) return std::nullopt;
  if (const std::string coding = base::Lowercase(request.Header("content-encoding"));
      !coding.empty() && coding != "identity")
    return "The server does not decompress a body. Send it without Content-Encoding.";
  if (request.headers.contains("content-range"))
    return "A body cannot be sent in parts. Send all of it, without Content-Range.";
  const std::string header = base::Lowercase(request.Header("content-type"));
  const std::string type = header.substr(0, header.find_first_of("; "));
  if (route.TakesBlob()) {
    if (!type.starts_with("multipart/")) return std::nullopt;
    return "An upload's body is the file itself, and no form. With curl, use --data-binary or -T.";
  }
  // No form can send this type, and a script elsewhere must first ask leave, which is never given.
  if (type == "application/json") return std::nullopt;
  return "An action's body is JSON. Send `Content-Type: application/json`.";
}

std::unique_ptr<BodyReader> ReaderFor(Exchange exchange) {
  if (exchange.route.TakesBlob()) return std::make_unique<BlobReader>(exchange);
  return std::make_unique<JsonReader>(std::move(exchange));
}

}  // namespace boresight::server
