#pragma once

#include <chrono>
#include <optional>
#include <stop_token>
#include <string>

namespace boresight::server {

// Signed deliveries, by the Standard Webhooks specification.

// `whsec_` and then a random key in base64.
std::string NewWebhookSecret();

// Throws base::Error unless it is an http or https URL with a host.
void CheckWebhookUrl(const std::string& url);

struct WebhookMessage {
  std::string id;  // The same in every attempt, so that a receiver can drop repeats.
  int64_t time_s = 0;
  std::string body;
};

// `v1,` and then the base64 of the HMAC-SHA256 of `id.time.body`.
std::string SignWebhook(const std::string& secret, const WebhookMessage& message);

// Returns why it failed, or nothing if the receiver answered with a status from 200 to 299.
std::optional<std::string> PostWebhook(const std::string& url, const std::string& secret,
                                       const WebhookMessage& message, const std::stop_token& stop);

}  // namespace boresight::server
