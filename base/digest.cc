#include "base/digest.h"

#include <fmt/format.h>
#include <openssl/crypto.h>
#include <openssl/evp.h>
#include <openssl/rand.h>
#include <unistd.h>

#include <array>
#include <cstdint>
#include <stdexcept>

namespace boresight::base {
namespace {

constexpr size_t kSha256Bytes = 32;

// gRPC's threads may still be closing a TLS connection as a program exits, and would crash if
// OpenSSL had tidied itself away. That can be turned off only before its first use.
[[maybe_unused]] const int kStaysAtExit = OPENSSL_init_crypto(OPENSSL_INIT_NO_ATEXIT, nullptr);

void Check(bool succeeded) {
  if (!succeeded) throw std::runtime_error("OpenSSL cannot compute SHA-256");
}

}  // namespace

Sha256::Sha256() : context_(EVP_MD_CTX_new(), EVP_MD_CTX_free) {
  Check(context_ && EVP_DigestInit_ex(context_.get(), EVP_sha256(), nullptr) == 1);
}

void Sha256::Add(std::string_view bytes) {
  Check(EVP_DigestUpdate(context_.get(), bytes.data(), bytes.size()) == 1);
}

std::string Sha256::Finish() {
  std::array<unsigned char, kSha256Bytes> digest;
  Check(EVP_DigestFinal_ex(context_.get(), digest.data(), nullptr) == 1);
  return fmt::format("{:02x}", fmt::join(digest, ""));
}

std::string Sha256Of(std::string_view bytes) {
  Sha256 hash;
  hash.Add(bytes);
  return hash.Finish();
}

bool IsSha256(std::string_view text) {
  return text.size() == 2 * kSha256Bytes &&
         text.find_first_not_of("0123456789abcdef") == std::string_view::npos;
}

std::string RandomSecret() {
  std::array<unsigned char, 32> bytes = {};
  if (RAND_priv_bytes(bytes.data(), bytes.size()) != 1)
    throw std::runtime_error("no random numbers are to be had");
  return fmt::format("{:02x}", fmt::join(bytes, ""));
}

std::string RandomId() {
  // Making a std::random_device asks the processor what it is, which is slow in a virtual machine.
  uint64_t id = 0;
  if (getentropy(&id, sizeof id) != 0) throw std::runtime_error("no random numbers are to be had");
  return fmt::format("{:016x}", id);
}

}  // namespace boresight::base
