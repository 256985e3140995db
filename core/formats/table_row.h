#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace boresight {

// Such as #N/A.
bool IsSpreadsheetError(std::string_view text);

// Whether the text starts with #, // or %, and is not a spreadsheet's error value.
bool IsComment(std::string_view text);

// A comment without its leading marks.
std::string_view CommentText(std::string_view line);

// Whether a line's cells are one whole number.
bool IsCount(const std::vector<std::string>& cells);

// A line's delimiter: a semicolon, tab, bar or comma, or ' ' for any run of blanks.
char DetectDelimiter(std::string_view line);

// The cells, trimmed and unquoted, without any empty ones at the end.
std::vector<std::string> SplitCells(std::string_view line, char delimiter);

// A cell as a number, with a decimal point or a decimal comma.
std::optional<double> ParseCell(std::string cell);

}  // namespace boresight
