#pragma once

#include <memory>
#include <string>
#include <string_view>

struct evp_md_ctx_st;

namespace boresight::base {

// The SHA-256 of bytes that come in pieces.
class Sha256 {
 public:
  Sha256();

  void Add(std::string_view bytes);

  // In lower-case hexadecimal. Call it once.
  std::string Finish();

 private:
  std::unique_ptr<evp_md_ctx_st, void (*)(evp_md_ctx_st*)> context_;
};

std::string Sha256Of(std::string_view bytes);

// Whether the text has the form that Sha256::Finish gives.
bool IsSha256(std::string_view text);

// 64 random bits in hexadecimal: unique in practice, and short enough to type.
std::string RandomId();

// 256 bits from a cryptographic generator, in hexadecimal.
std::string RandomSecret();

}  // namespace boresight::base
