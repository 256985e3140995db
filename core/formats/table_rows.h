#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace boresight {

struct TableLine {
  int number = 0;        // Counted from 1.
  std::string text;      // Without any trailing remark or leading comment marks.
  bool comment = false;  // Only above the first row.
  std::vector<std::string> cells = {};
};

struct TableLines {
  char delimiter = ' ';
  std::vector<TableLine> preamble;  // Comments, titles and headers, above the first row.
  std::vector<TableLine> rows;      // Including damaged ones.
  size_t typical = 0;               // The index of a row that is shaped like most.
};

// Splits a small table into cells, by the delimiter that best suits all of it, and separates its
// rows from the lines above them. Blank lines, count lines and comments among the rows are dropped.
TableLines SplitTable(std::string_view text);

// The number of consecutive numeric cells, starting at the first numeric one.
size_t CountNumbersInARun(const std::vector<std::string>& cells);

}  // namespace boresight
