#pragma once

// Numbers whose thousands are grouped by spaces, as in "1 500,25". They are refused, because a
// space also parts columns.

#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace boresight {

// Whether all of a cell is such a number. The spaces may be plain, no-break or thin.
bool IsGroupedNumber(std::string_view cell);

struct GroupedNumber {
  std::string text;
  char delimiter;  // That makes a cell of it.
};

// The first such number in a row, whichever delimiter the row has. Plain spaces in a row that
// blanks could part are left to BlankGroups.
std::optional<GroupedNumber> FindGroupedNumber(std::string_view line);

// Throws InputError.
[[noreturn]] void RefuseGroupedNumber(std::string_view number, int line);

// Watches rows that blanks part, and that have more cells than are read or named. There, "1 500"
// may be one number or two. Its functions throw InputError.
class BlankGroups {
 public:
  // `columns` are those that are read as numbers.
  void Add(std::span<const std::string> cells, std::span<const size_t> columns, int line);

  // Call it after the last row. It refuses a table in which every row could have such a number.
  void Finish() const;

 private:
  std::string first_;
  int first_line_ = 0;
  bool in_every_row_ = true;
};

// For the message about rows of different lengths: a remark if a row could have such a number.
std::string_view GroupingHint(std::span<const std::string> row, std::span<const std::string> other);

}  // namespace boresight
