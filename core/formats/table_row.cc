#include "core/formats/table_row.h"

#include <algorithm>
#include <array>

#include "core/formats/text.h"

namespace boresight {

bool IsSpreadsheetError(std::string_view text) {
  static constexpr std::array kErrors = {"#N/A",  "#DIV/0!", "#NAME?", "#NULL!",
                                         "#NUM!", "#REF!",   "#VALUE!"};
  return std::ranges::any_of(kErrors, [&](const char* error) { return text.starts_with(error); });
}

bool IsComment(std::string_view text) {
  return (text.starts_with('#') && !IsSpreadsheetError(text)) || text.starts_with("//") ||
         text.starts_with('%');
}

std::string_view CommentText(std::string_view line) {
  return line.substr(std::min(line.find_first_not_of("#/% \t"), line.size()));
}

bool IsCount(const std::vector<std::string>& cells) {
  return cells.size() == 1 && cells[0].find_first_not_of("0123456789") == std::string::npos;
}

char DetectDelimiter(std::string_view line) {
  line = Trim(line);
  for (const char delimiter : {';', '|'}) {
    if (line.find(delimiter) != std::string_view::npos) return delimiter;
  }
  // "1,5 2,5 3,5" has decimal commas; "1, 5, 2" and "1.5,2.5,3.5" do not.
  const std::vector<std::string_view> words = SplitWords(line);
  const bool all_numbers = std::ranges::all_of(words, [](std::string_view word) {
    return !word.starts_with(',') && !word.ends_with(',') && ParseCell(std::string(word));
  });
  if (all_numbers && words.size() > 1) return ' ';
  if (line.find('\t') != std::string_view::npos && line.find(",\t") == std::string_view::npos) {
    return '\t';
  }
  return line.find(',') != std::string_view::npos ? ',' : ' ';
}

std::vector<std::string> SplitCells(std::string_view line, char delimiter) {
  std::vector<std::string> cells(1);
  bool quoted = false;
  for (const char letter : delimiter == ' ' ? Trim(line) : line) {
    if (letter == '"') {
      quoted = !quoted;
    } else if (quoted || (letter != delimiter && !(delimiter == ' ' && letter == '\t'))) {
      cells.back() += letter;
    } else if (delimiter != ' ' || !cells.back().empty()) {
      cells.emplace_back();
    }
  }
  for (std::string& cell : cells) cell = std::string(Trim(cell));
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

std::optional<double> ParseCell(std::string cell) {
  std::ranges::replace(cell, ',', '.');
  return ParseNumber(cell);
}

}  // namespace boresight
