#include "base/roles.h"

#include <array>

#include "base/error.h"
#include "base/suggest.h"

namespace boresight::base {
namespace {

// By the enum's values.
constexpr std::array<std::string_view, v1::Role_ARRAYSIZE> kWords = {"unknown", "vehicle", "viewer",
                                                                     "operator", "technician"};

}  // namespace

std::string RoleWord(v1::Role role) {
  return std::string(kWords[v1::Role_IsValid(role) ? role : 0]);
}

v1::Role ParseRole(const std::string& word) {
  for (size_t value = 1; value < kWords.size(); ++value) {
    if (word == kWords[value]) return static_cast<v1::Role>(value);
  }
  throw Error(v1::ERROR_REASON_INVALID_REQUEST,
              DescribeUnknown("role", word, {kWords.begin() + 1, kWords.end()}));
}

}  // namespace boresight::base
