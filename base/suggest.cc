#include "base/suggest.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <numeric>
#include <utility>

#include "base/text.h"

namespace boresight::base {
namespace {

// Levenshtein's, ignoring case.
size_t EditDistance(std::string_view from, std::string_view to) {
  std::vector<size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const unsigned char letter : from) {
    size_t diagonal = row[0]++;
    for (size_t j = 1; j < row.size(); ++j) {
      const bool same = std::tolower(letter) == std::tolower(static_cast<unsigned char>(to[j - 1]));
      const size_t best = std::min({row[j] + 1, row[j - 1] + 1, diagonal + (same ? 0 : 1)});
      diagonal = std::exchange(row[j], best);
    }
  }
  return row.back();
}

}  // namespace

std::string DescribeUnknown(std::string_view what, std::string_view word,
                            const std::vector<std::string_view>& known) {
  const std::string unknown = fmt::format("unknown {} {}.", what, Quoted(word.substr(0, 80)));
  if (known.empty()) return unknown + " The job declares none.";
  // A word that only lacks its unit, such as `xyz`, is nearer than any misspelling.
  const std::string_view nearest = std::ranges::min(known, {}, [&](std::string_view candidate) {
    return candidate.starts_with(word) ? 0 : EditDistance(word, candidate);
  });
  return fmt::format("{} Did you mean {}? Known here: {}.", unknown, Quoted(nearest),
                     fmt::join(known, ", "));
}

}  // namespace boresight::base
