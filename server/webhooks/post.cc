#include "server/webhooks/post.h"

#include <curl/curl.h>
#include <fmt/core.h>
#include <openssl/evp.h>
#include <openssl/hmac.h>

#include <array>
#include <memory>

#include "base/digest.h"
#include "base/error.h"
#include "base/text.h"

namespace boresight::server {
namespace {

constexpr std::string_view kSecretPrefix = "whsec_";
constexpr long kTimeoutS = 15;

const unsigned char* AsBytes(std::string_view text) {
  return reinterpret_cast<const unsigned char*>(text.data());
}

std::string Base64(const unsigned char* bytes, size_t size) {
  std::string text(4 * ((size + 2) / 3), '\0');
  EVP_EncodeBlock(reinterpret_cast<unsigned char*>(text.data()), bytes, static_cast<int>(size));
  return text;
}

}  // namespace

// A key of 48 bytes needs no padding in base64. They are hexadecimal digits, so it has 192 bits.
std::string NewWebhookSecret() {
  return std::string(kSecretPrefix) + Base64(AsBytes(base::RandomSecret()), 48);
}

void CheckWebhookUrl(const std::string& url) {
  const std::unique_ptr<CURLU, decltype(&curl_url_cleanup)> parsed(curl_url(), curl_url_cleanup);
  if (url.size() <= 2048 && base::Printable(url) == url &&
      (url.starts_with("http://") || url.starts_with("https://")) &&
      curl_url_set(parsed.get(), CURLUPART_URL, url.c_str(), 0) == CURLUE_OK)
    return;
  throw base::Error(v1::ERROR_REASON_INVALID_REQUEST,
                    fmt::format("The webhook's URL is {}. Give one that starts with https:// or "
                                "http://, with no spaces.",
                                base::Quoted(url.substr(0, 200))));
}

std::string SignWebhook(const std::string& secret, const WebhookMessage& message) {
  const std::string_view encoded = std::string_view(secret).substr(kSecretPrefix.size());
  std::basic_string<unsigned char> key(encoded.size(), 0);
  const int key_size =
      EVP_DecodeBlock(key.data(), AsBytes(encoded), static_cast<int>(encoded.size()));
  const std::string content = fmt::format("{}.{}.{}", message.id, message.time_s, message.body);
  std::array<unsigned char, EVP_MAX_MD_SIZE> digest = {};
  unsigned size = 0;
  HMAC(EVP_sha256(), key.data(), key_size, AsBytes(content), content.size(), digest.data(), &size);
  return "v1," + Base64(digest.data(), size);
}

std::optional<std::string> PostWebhook(const std::string& url, const std::string& secret,
                                       const WebhookMessage& message, const std::stop_token& stop) {
  const std::unique_ptr<CURL, decltype(&curl_easy_cleanup)> curl(curl_easy_init(),
                                                                 curl_easy_cleanup);
  if (!curl) return "libcurl could not start";
  std::unique_ptr<curl_slist, decltype(&curl_slist_free_all)> headers(nullptr, curl_slist_free_all);
  for (const std::string& header :
       {std::string("Content-Type: application/json"), std::string("Expect:"),
        "webhook-id: " + message.id, fmt::format("webhook-timestamp: {}", message.time_s),
        "webhook-signature: " + SignWebhook(secret, message)})
    headers.reset(curl_slist_append(headers.release(), header.c_str()));

  const curl_write_callback discard = [](char*, size_t size, size_t count, void*) {
    return size * count;
  };
  const curl_xferinfo_callback is_stopping = [](void* token, curl_off_t, curl_off_t, curl_off_t,
                                                curl_off_t) {
    return static_cast<const std::stop_token*>(token)->stop_requested() ? 1 : 0;
  };
  const auto set = [&](CURLoption option, auto value) {
    curl_easy_setopt(curl.get(), option, value);
  };
  set(CURLOPT_URL, url.c_str());
  set(CURLOPT_PROTOCOLS_STR, "http,https");
  set(CURLOPT_USERAGENT, "Boresight");
  set(CURLOPT_HTTPHEADER, headers.get());
  set(CURLOPT_POSTFIELDS, message.body.c_str());
  set(CURLOPT_TIMEOUT, kTimeoutS);
  set(CURLOPT_NOSIGNAL, 1L);
  set(CURLOPT_WRITEFUNCTION, discard);
  set(CURLOPT_NOPROGRESS, 0L);
  set(CURLOPT_XFERINFOFUNCTION, is_stopping);
  set(CURLOPT_XFERINFODATA, &stop);
  if (const CURLcode code = curl_easy_perform(curl.get()); code != CURLE_OK)
    return curl_easy_strerror(code);
  long status = 0;
  curl_easy_getinfo(curl.get(), CURLINFO_RESPONSE_CODE, &status);
  if (status >= 200 && status < 300) return std::nullopt;
  return fmt::format("HTTP status {}", status);
}

}  // namespace boresight::server
