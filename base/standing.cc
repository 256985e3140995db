#include "base/standing.h"

#include <algorithm>

#include "base/text.h"

namespace boresight::base {
namespace {

// An enum's value in plain words. A later release's value has no name here.
std::string EnumWords(int value, const std::string& name, std::string_view prefix) {
  if (value == 0) return "";
  std::string words = name.empty() ? "unknown" : Lowercase(name.substr(prefix.size()));
  std::ranges::replace(words, '_', ' ');
  return words;
}

}  // namespace

std::string StandingWord(v1::StandingState state) {
  return EnumWords(state, v1::StandingState_Name(state), "STANDING_STATE_");
}

std::string AttentionWords(v1::Attention attention) {
  return EnumWords(attention, v1::Attention_Name(attention), "ATTENTION_");
}

std::string DecisionWords(const v1::Activation& entry) {
  const std::string words =
      EnumWords(entry.kind(), v1::ActivationKind_Name(entry.kind()), "ACTIVATION_KIND_");
  return entry.kind() == v1::ACTIVATION_KIND_REJECTED
             ? words + " version " + std::to_string(entry.dismissed_version())
             : words;
}

bool IsOverruled(const v1::Standing& standing) {
  return standing.state() == v1::STANDING_STATE_REFUTED ||
         standing.state() == v1::STANDING_STATE_REJECTED ||
         standing.state() == v1::STANDING_STATE_WITHDRAWN;
}

bool IsSound(const v1::Standing& standing) {
  return standing.state() == v1::STANDING_STATE_GOOD ||
         standing.state() == v1::STANDING_STATE_APPROVED;
}

}  // namespace boresight::base
