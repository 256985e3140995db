#include "base/status.h"

#include <string_view>

#include "base/text.h"
#include "boresight/internal/v1/status.pb.h"

namespace boresight::base {
namespace {

constexpr const char* kDomain = "boresight";
constexpr const char* kErrorInfoUrl = "type.googleapis.com/google.rpc.ErrorInfo";
constexpr std::string_view kReasonPrefix = "ERROR_REASON_";

// The message travels twice in the trailers, once percent-encoded, and clients drop trailers
// that exceed 8 KiB.
constexpr size_t kMaxMessageBytes = 1500;

grpc::StatusCode CodeOf(v1::ErrorReason reason) {
  switch (reason) {
    case v1::ERROR_REASON_INVALID_REQUEST:
    case v1::ERROR_REASON_INVALID_INPUT:
    case v1::ERROR_REASON_BLOB_MISMATCH:
      return grpc::INVALID_ARGUMENT;
    case v1::ERROR_REASON_NOT_FOUND:
      return grpc::NOT_FOUND;
    case v1::ERROR_REASON_BLOB_MISSING:
    case v1::ERROR_REASON_JOB_FINISHED:
      return grpc::FAILED_PRECONDITION;
    case v1::ERROR_REASON_REQUEST_ID_REUSED:
      return grpc::ALREADY_EXISTS;
    case v1::ERROR_REASON_LIMIT_EXCEEDED:
    case v1::ERROR_REASON_QUEUE_FULL:
    case v1::ERROR_REASON_BUSY:
      return grpc::RESOURCE_EXHAUSTED;
    case v1::ERROR_REASON_UNAUTHENTICATED:
      return grpc::UNAUTHENTICATED;
    case v1::ERROR_REASON_PERMISSION_DENIED:
      return grpc::PERMISSION_DENIED;
    case v1::ERROR_REASON_CONFLICT:
      return grpc::ABORTED;
    case v1::ERROR_REASON_UNAVAILABLE:
      return grpc::UNAVAILABLE;
    case v1::ERROR_REASON_INTERRUPTED:
      return grpc::CANCELLED;
    default:
      return grpc::INTERNAL;
  }
}

v1::ErrorReason NearestReason(grpc::StatusCode code) {
  switch (code) {
    case grpc::UNAVAILABLE:
    case grpc::DEADLINE_EXCEEDED:
    case grpc::CANCELLED:  // What a stopping server does to the calls that it cannot wait for.
      return v1::ERROR_REASON_UNAVAILABLE;
    case grpc::RESOURCE_EXHAUSTED:
      return v1::ERROR_REASON_LIMIT_EXCEEDED;
    default:
      return v1::ERROR_REASON_INTERNAL;
  }
}

std::string Shortened(std::string text) {
  if (text.size() <= kMaxMessageBytes) return text;
  text.resize(kMaxMessageBytes);
  while (!IsUtf8(text)) text.pop_back();
  return text + "...";
}

}  // namespace

grpc::Status ToStatus(const Error& error) {
  internal::v1::ErrorInfo info;
  info.set_reason(v1::ErrorReason_Name(error.reason()).substr(kReasonPrefix.size()));
  info.set_domain(kDomain);

  internal::v1::Status status;
  status.set_code(CodeOf(error.reason()));
  status.set_message(Shortened(Printable(error.what())));
  google::protobuf::Any& detail = *status.add_details();
  detail.set_type_url(kErrorInfoUrl);
  detail.set_value(info.SerializeAsString());
  return {CodeOf(error.reason()), status.message(), status.SerializeAsString()};
}

Error FromStatus(const grpc::Status& status) {
  internal::v1::Status parsed;
  parsed.ParseFromString(status.error_details());
  for (const google::protobuf::Any& detail : parsed.details()) {
    internal::v1::ErrorInfo info;
    v1::ErrorReason reason = v1::ERROR_REASON_UNSPECIFIED;
    if (detail.type_url() == kErrorInfoUrl && info.ParseFromString(detail.value()) &&
        info.domain() == kDomain &&
        v1::ErrorReason_Parse(std::string(kReasonPrefix) + info.reason(), &reason)) {
      return {reason, status.error_message()};
    }
  }
  return {NearestReason(status.error_code()), status.error_message()};
}

}  // namespace boresight::base
