#include "core/formats/digit_groups.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <tuple>
#include <vector>

#include "core/formats/table_row.h"
#include "core/formats/text.h"
#include "core/sensors/input_error.h"

namespace boresight {
namespace {

// Plain, no-break, narrow no-break, thin, figure, and no-break in a Western code page.
constexpr auto kGroupSpaces =
    std::to_array<std::string_view>({" ", "\u00A0", "\u202F", "\u2009", "\u2007", "\xA0"});

size_t LeadingDigits(std::string_view text) {
  return std::min(text.find_first_not_of("0123456789"), text.size());
}

bool TakePrefix(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

// Whether this cell and the next could be the start of one number.
bool StartsGroups(std::span<const std::string> cells, size_t i) {
  constexpr size_t kLongestLead = 6;  // Three digits after a typeset minus.
  return i + 1 < cells.size() && cells[i].size() <= kLongestLead &&
         LeadingDigits(cells[i + 1]) == 3 && IsGroupedNumber(cells[i] + " " + cells[i + 1]);
}

bool IsPlainNumber(const std::string& cell) { return ParseCell(cell).has_value(); }

}  // namespace

bool IsGroupedNumber(std::string_view cell) {
  for (const std::string_view sign : {"-", "+", "\u2212"}) TakePrefix(cell, sign);
  const size_t lead = LeadingDigits(cell);
  if (lead == 0 || lead > 3 || cell[0] == '0') return false;
  cell.remove_prefix(lead);
  int groups = 0;
  for (; std::ranges::any_of(kGroupSpaces, [&](auto space) { return TakePrefix(cell, space); });
       ++groups) {
    if (LeadingDigits(cell) != 3) return false;
    cell.remove_prefix(3);
  }
  if (TakePrefix(cell, ".") || TakePrefix(cell, ",")) cell.remove_prefix(LeadingDigits(cell));
  return groups > 0 && cell.empty();
}

std::optional<GroupedNumber> FindGroupedNumber(std::string_view line) {
  const std::vector<std::string> words = SplitCells(line, ' ');
  for (const char delimiter : {';', '|', '\t', ',', ' '}) {
    // "1 500,5 200,5" is an id and two numbers with decimal commas.
    if (delimiter == ',' && std::ranges::all_of(words, IsPlainNumber)) continue;
    const std::vector<std::string> cells = SplitCells(line, delimiter);
    const auto grouped = std::ranges::find_if(cells, IsGroupedNumber);
    const auto numbers = std::ranges::count_if(cells, [](const std::string& cell) {
      return IsGroupedNumber(cell) || IsPlainNumber(cell);
    });
    // With fewer, it is a title such as "Points;12 000", or tabs merely align its columns.
    if (grouped != cells.end() && numbers >= 2 && (delimiter != '\t' || cells.size() > 2))
      return GroupedNumber{*grouped, delimiter};
  }
  return std::nullopt;
}

void RefuseGroupedNumber(std::string_view number, int line) {
  std::string shown;
  bool hidden = false;
  for (std::string_view rest = number; !rest.empty();) {
    const auto taken = [&](std::string_view space) { return TakePrefix(rest, space); };
    if (std::any_of(kGroupSpaces.begin() + 1, kGroupSpaces.end(), taken)) {
      hidden = true;
      shown += ' ';
    } else {
      shown += rest[0];
      rest.remove_prefix(1);
    }
  }
  throw InputError(fmt::format(
      "line {} has '{}', a number whose thousands are grouped by {}spaces; save it again, and do "
      "not group thousands",
      line, Excerpt(shown), hidden ? "no-break or thin " : ""));
}

void BlankGroups::Add(std::span<const std::string> cells, std::span<const size_t> columns,
                      int line) {
  const auto start =
      std::ranges::find_if(columns, [&](size_t i) { return StartsGroups(cells, i); });
  if (start == columns.end()) {
    in_every_row_ = false;
    return;
  }
  const std::string& group = cells[*start + 1];
  const std::string number = cells[*start] + " " + group;
  // Nobody writes 50 as 050 in a column of its own.
  if (group[0] == '0') RefuseGroupedNumber(number, line);
  // A lone "3 255" is as likely a coordinate and a colour.
  if (group.size() == 3 && !StartsGroups(cells, *start + 2)) in_every_row_ = false;
  if (first_.empty()) std::tie(first_, first_line_) = std::pair(number, line);
}

void BlankGroups::Finish() const {
  if (!in_every_row_ || first_.empty()) return;
  throw InputError(fmt::format(
      "line {} has '{}', which may be two numbers, or one whose thousands are grouped by spaces; "
      "do not group thousands, or name every column in a header",
      first_line_, Excerpt(first_)));
}

std::string_view GroupingHint(std::span<const std::string> row,
                              std::span<const std::string> other) {
  const std::span<const std::string> longer = row.size() > other.size() ? row : other;
  for (size_t i = 0; i < longer.size(); ++i) {
    if (StartsGroups(longer, i)) return ", perhaps because thousands are grouped by spaces";
  }
  return "";
}

}  // namespace boresight
