#include "base/suggest.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <optional>
#include <utility>

#include "base/text.h"

namespace boresight::base {
namespace {

// The letters to add, drop or change, where exchanging two neighbours counts as one change.
size_t EditDistance(std::string_view from, std::string_view to) {
  std::vector<size_t> before(to.size() + 1);
  std::vector<size_t> above = before;
  std::vector<size_t> row = before;
  std::iota(row.begin(), row.end(), 0);
  for (size_t i = 1; i <= from.size(); ++i) {
    before = std::exchange(above, row);
    row[0] = i;
    for (size_t j = 1; j <= to.size(); ++j) {
      row[j] = std::min(
          {above[j] + 1, row[j - 1] + 1, above[j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1])
        row[j] = std::min(row[j], before[j - 2] + 1);
    }
  }
  return row.back();
}

// Lower for a likelier slip, and nothing if the word is no slip for the candidate.
std::optional<size_t> SlipRank(const std::string& word, const std::string& candidate) {
  constexpr size_t kMostEdits = 2;
  constexpr size_t kLettersPerEdit = 3;  // So `cm` is no slip for `mm`.
  if (word == candidate) return 0;
  // A word that only lacks its unit, such as `xyz`, is nearer than any misspelling.
  if (word.size() >= kLettersPerEdit && candidate.starts_with(word)) return 1;
  if (word.size() > candidate.size() + kMostEdits) return std::nullopt;
  const size_t edits = EditDistance(word, candidate);
  const bool has_ending = candidate.size() >= kLettersPerEdit && word.starts_with(candidate);
  if (has_ending ||
      (edits <= kMostEdits && edits * kLettersPerEdit <= std::max(word.size(), candidate.size())))
    return 1 + edits;
  return std::nullopt;
}

// Nothing if two are equally near, as `cam1` and `cam2` are to `cam3`.
std::optional<std::string_view> NearMiss(std::string_view word,
                                         const std::vector<std::string_view>& known) {
  std::map<size_t, std::vector<std::string_view>> by_rank;
  for (const std::string_view candidate : known) {
    if (const auto rank = SlipRank(Lowercase(std::string(word)), Lowercase(std::string(candidate))))
      by_rank[*rank].push_back(candidate);
  }
  if (by_rank.empty() || by_rank.begin()->second.size() > 1) return std::nullopt;
  return by_rank.begin()->second.front();
}

}  // namespace

std::string DescribeUnknown(std::string_view what, std::string_view word,
                            const std::vector<std::string_view>& known) {
  std::string text = fmt::format("unknown {} {}.", what, Quoted(word.substr(0, 80)));
  if (known.empty()) return text + " The job declares none.";
  if (const auto meant = NearMiss(word, known))
    text += fmt::format(" Did you mean {}?", Quoted(*meant));
  return fmt::format("{} Known here: {}.", text, fmt::join(known, ", "));
}

}  // namespace boresight::base
