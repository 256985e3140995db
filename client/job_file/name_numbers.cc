#include "client/job_file/name_numbers.h"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <chrono>
#include <map>
#include <regex>

namespace boresight::client {
namespace {

constexpr int64_t kSecondNs = 1'000'000'000;
// A whole number is a time since 1970 if some unit puts it between the years 2001 and 2100.
constexpr int64_t kEarliestS = 1'000'000'000;
constexpr int64_t kLatestS = 4'102'444'800;

// One number of a path. Ten digits, say, may be read either way.
struct Token {
  std::optional<int64_t> time_ns = {};
  std::optional<int64_t> whole = {};
};

using Tokens = std::vector<Token>;

std::optional<int64_t> Whole(const std::string& digits) {
  int64_t value = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
  return error == std::errc() ? std::optional(value) : std::nullopt;
}

int64_t FractionNs(std::string digits) {
  digits.resize(9, '0');
  return Whole(digits).value_or(0);
}

std::optional<int64_t> EpochNs(int64_t count) {
  for (int64_t unit_ns = kSecondNs; unit_ns >= 1; unit_ns /= 1000) {
    const int64_t seconds = count / (kSecondNs / unit_ns);
    if (seconds >= kEarliestS && seconds < kLatestS) return count * unit_ns;
  }
  return std::nullopt;
}

// As if in UTC: only differences matter.
std::optional<int64_t> DateSeconds(const std::smatch& date) {
  namespace chrono = std::chrono;
  const auto part = [&](int i) { return std::stoi(date[i]); };
  const chrono::year_month_day day = chrono::year(part(1)) / part(2) / part(3);
  if (!day.ok() || part(4) > 23 || part(5) > 59 || part(6) > 60) return std::nullopt;
  return chrono::seconds(chrono::sys_days(day).time_since_epoch() + chrono::hours(part(4)) +
                         chrono::minutes(part(5)) + chrono::seconds(part(6)))
      .count();
}

bool MatchAt(const std::string& text, size_t start, const std::regex& pattern, std::smatch& match) {
  return std::regex_search(text.begin() + static_cast<ptrdiff_t>(start), text.end(), match, pattern,
                           std::regex_constants::match_continuous);
}

// Adds what follows a timestamp's seconds, and returns where the timestamp ends.
size_t AddTimestamp(const std::string& path, size_t end, Token stamp, Tokens& tokens) {
  static const std::regex decimals(R"([.,](\d+))");
  static const std::regex subseconds(R"([-_]?(\d{9}|\d{6}|\d{3})(?!\d))");
  std::smatch match;
  if (MatchAt(path, end, decimals, match)) {
    tokens.push_back({.time_ns = stamp.time_ns.value() + FractionNs(match[1])});
  } else if (MatchAt(path, end, subseconds, match)) {
    // After a constant date, they are more likely an index.
    tokens.push_back(
        {.time_ns = stamp.time_ns.value() + FractionNs(match[1]), .whole = stamp.whole});
    tokens.push_back({.whole = Whole(match[1])});
  } else {
    tokens.push_back(stamp);
    return end;
  }
  return end + match.length();
}

// Adds the number that starts at `start`, and returns where it ends.
size_t AddNumber(const std::string& path, size_t start, Tokens& tokens) {
  static const std::regex date(
      R"((20\d\d)[-_.]?(\d\d)[-_.]?(\d\d)[-_.T ]?(\d\d)[-_.:h]?(\d\d)[-_.:m]?(\d\d))");
  static const std::regex decimal(R"(\d+\.(\d+))");
  std::smatch match;
  if (MatchAt(path, start, date, match)) {
    if (const auto seconds = DateSeconds(match)) {
      return AddTimestamp(path, start + match.length(), {*seconds * kSecondNs, seconds}, tokens);
    }
  }
  const size_t end = std::min(path.find_first_not_of("0123456789", start), path.size());
  const std::optional<int64_t> whole = Whole(path.substr(start, end - start));
  if (!whole) return end;
  if (*whole >= kEarliestS && *whole < kLatestS) {
    return AddTimestamp(path, end, {EpochNs(*whole), whole}, tokens);
  }
  // 12.5 is seconds, but cam0.12 is a name and an index.
  const unsigned char before = start > 0 ? path[start - 1] : ' ';
  const bool ends_a_word = std::isalpha(before) != 0 || before == '.';
  if (!ends_a_word && *whole < kLatestS && MatchAt(path, start, decimal, match)) {
    tokens.push_back({.time_ns = *whole * kSecondNs + FractionNs(match[1])});
    return start + match.length();
  }
  tokens.push_back({EpochNs(*whole), whole});
  return end;
}

Tokens Tokenise(const std::string& name) {
  static const std::regex extension(R"(\.[A-Za-z]\w*$)");
  const std::string path = std::regex_replace(name, extension, "");
  Tokens tokens;
  for (size_t i = 0; (i = path.find_first_of("0123456789", i)) != std::string::npos;) {
    i = AddNumber(path, i, tokens);
  }
  return tokens;
}

size_t CommonestCount(const std::vector<Tokens>& paths) {
  std::map<size_t, int> counts;
  for (const Tokens& tokens : paths) {
    if (!tokens.empty()) ++counts[tokens.size()];
  }
  return counts.empty() ? 0 : std::ranges::max_element(counts, {}, [](const auto& count) {
                                return count.second;
                              })->first;
}

using Values = std::vector<int64_t>;

// The paths' i-th numbers, read one way. Empty unless all can be read so, and not all are equal.
Values Varying(const std::vector<const Tokens*>& paths, size_t i,
               std::optional<int64_t> Token::* reading) {
  Values values;
  for (const Tokens* tokens : paths) {
    const std::optional<int64_t>& value = (*tokens)[i].*reading;
    if (!value) return {};
    values.push_back(*value);
  }
  if (values.size() > 1 && std::ranges::count(values, values[0]) == std::ssize(values)) return {};
  return values;
}

// A time since the sensor was switched on may have as many digits as one since 1970. Read as that,
// its files would be days apart.
bool AreDaysApart(Values times_ns) {
  std::ranges::sort(times_ns);
  const auto close = [](int64_t a, int64_t b) { return b - a < 20'000 * kSecondNs; };
  return times_ns.size() > 2 && std::ranges::adjacent_find(times_ns, close) == times_ns.end();
}

}  // namespace

std::vector<NameNumbers> ReadNameNumbers(const std::vector<std::string>& paths) {
  std::vector<Tokens> all;
  std::ranges::transform(paths, std::back_inserter(all), Tokenise);
  const size_t count = CommonestCount(all);
  std::vector<const Tokens*> alike;
  for (const Tokens& tokens : all) {
    if (tokens.size() == count) alike.push_back(&tokens);
  }

  Values times_ns;
  std::vector<Values> indices;
  for (size_t i = 0; i < count; ++i) {
    Values wholes = Varying(alike, i, &Token::whole);
    Values times = Varying(alike, i, &Token::time_ns);
    const bool constant_date = wholes.empty() && (*alike[0])[i].whole;
    if (!times.empty() && !constant_date && (wholes.empty() || !AreDaysApart(times))) {
      times_ns = std::move(times);
    } else if (!wholes.empty() && std::ranges::count(indices, wholes) == 0) {
      indices.push_back(std::move(wholes));
    }
  }

  std::vector<NameNumbers> numbers(paths.size());
  for (size_t k = 0; k < alike.size(); ++k) {
    NameNumbers& file = numbers[alike[k] - all.data()];
    if (!times_ns.empty()) file.time_ns = times_ns[k];
    for (const Values& index : indices) file.index.push_back(index[k]);
  }
  return numbers;
}

}  // namespace boresight::client
