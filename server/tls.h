#pragma once

#include <filesystem>
#include <string>

namespace boresight::server {

// In PEM.
struct Tls {
  std::string certificate;  // Empty for plain text.
  std::string key;
  // Unless empty, every client must have a certificate that this has signed.
  std::string client_ca;
};

struct TlsFiles {
  std::filesystem::path certificate;
  std::filesystem::path key;
  std::filesystem::path client_ca;
};

// Throws, naming the file at fault, which gRPC would not.
Tls ReadTls(const TlsFiles& files);

}  // namespace boresight::server
