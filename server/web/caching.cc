#include "server/web/caching.h"

#include <google/protobuf/io/coded_stream.h>
#include <google/protobuf/io/zero_copy_stream_impl_lite.h>

#include "base/digest.h"
#include "server/web/gateway.h"

namespace boresight::server {
namespace {

// The same for equal messages, whatever the order of their maps.
std::string BytesOf(const google::protobuf::Message& message) {
  std::string bytes;
  {
    google::protobuf::io::StringOutputStream sink(&bytes);
    google::protobuf::io::CodedOutputStream stream(&sink);
    stream.SetSerializationDeterministic(true);
    message.SerializeToCodedStream(&stream);
  }
  return bytes;
}

}  // namespace

HttpResponse Tagged(const HttpRequest& request, const std::string& sha256,
                    const std::function<HttpResponse()>& make) {
  const std::string tag = '"' + sha256.substr(0, 32) + '"';
  // The header is a list, and a proxy may have marked the tag as weak.
  const std::string known = request.Header("if-none-match");
  HttpResponse response =
      known == "*" || known.find(tag) != std::string::npos ? HttpResponse{304, ""} : make();
  response.headers["ETag"] = tag;
  return response;
}

HttpResponse TaggedJson(const HttpRequest& request, const google::protobuf::Message& message) {
  return Tagged(request, base::Sha256Of(BytesOf(message)), [&] { return JsonResponse(message); });
}

}  // namespace boresight::server
