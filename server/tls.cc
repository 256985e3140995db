#include "server/tls.h"

#include <fmt/core.h>
#include <openssl/pem.h>

#include <memory>

#include "base/descriptor.h"
#include "server/log.h"

namespace boresight::server {
namespace {

template <typename Object>
auto Parse(const std::string& pem, Object* (*read)(BIO*, Object**, pem_password_cb*, void*),
           void (*release)(Object*)) {
  const std::unique_ptr<BIO, decltype(&BIO_free)> bytes(BIO_new_mem_buf(pem.data(), pem.size()),
                                                        BIO_free);
  const auto no_password = [](char*, int, int, void*) { return -1; };
  return std::unique_ptr<Object, void (*)(Object*)>(
      read(bytes.get(), nullptr, no_password, nullptr), release);
}

auto ParseCertificate(const std::string& pem, const std::filesystem::path& file) {
  auto certificate = Parse(pem, PEM_read_bio_X509, X509_free);
  if (!certificate)
    throw std::runtime_error(
        fmt::format("{} holds no certificate. Give one in PEM.", file.string()));
  if (X509_cmp_current_time(X509_get0_notAfter(certificate.get())) < 0)
    LogWarning(
        fmt::format("the certificate in {} has expired, so connections will fail", file.string()));
  return certificate;
}

}  // namespace

Tls ReadTls(const TlsFiles& files) {
  if (files.certificate.empty()) return {};
  Tls tls = {base::ReadFile(files.certificate), base::ReadFile(files.key), ""};
  const auto certificate = ParseCertificate(tls.certificate, files.certificate);
  const auto key = Parse(tls.key, PEM_read_bio_PrivateKey, EVP_PKEY_free);
  if (!key)
    throw std::runtime_error(fmt::format(
        "{} holds no private key. Give one in PEM, without a password.", files.key.string()));
  if (X509_check_private_key(certificate.get(), key.get()) != 1) {
    throw std::runtime_error(fmt::format("{} is not the key of the first certificate in {}.",
                                         files.key.string(), files.certificate.string()));
  }
  if (!files.client_ca.empty()) {
    tls.client_ca = base::ReadFile(files.client_ca);
    ParseCertificate(tls.client_ca, files.client_ca);
  }
  return tls;
}

}  // namespace boresight::server
