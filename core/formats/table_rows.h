#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace boresight {

struct TableLine {
  int number = 0;        // Counted from 1.
  std::string text;      // Less any remark at its end, and less a comment's leading marks.
  bool comment = false;  // Only above the first row.
  std::vector<std::string> cells = {};
};

struct TableLines {
  char delimiter = ' ';
  std::vector<TableLine> preamble;  // Comments, titles and headers, above the first row.
  std::vector<TableLine> rows;      // Damaged ones too.
  size_t typical = 0;               // The index of a row that is shaped like most.
};

// Splits a small table into cells, by the delimiter that suits the whole of it, and tells its rows
// from the lines above them. Blank and count lines, and comments among the rows, are left out.
TableLines SplitTable(std::string_view text);

// How many numbers stand side by side, from the first that there is.
size_t CountNumbersInARun(const std::vector<std::string>& cells);

}  // namespace boresight
