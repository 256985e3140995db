#include "core/formats/table_rows.h"

#include <algorithm>
#include <map>
#include <set>

#include "core/formats/table_row.h"
#include "core/formats/text.h"

namespace boresight {
namespace {

using Cells = std::vector<std::string>;

// "1," is a number and a delimiter, not a number with a decimal comma.
bool IsNumber(std::string_view cell) {
  return !cell.ends_with(',') && ParseCell(std::string(cell)).has_value();
}

bool IsFraction(std::string_view cell) {
  return IsNumber(cell) && cell.find_first_of(".,") != std::string_view::npos;
}

bool HasDigit(std::string_view cell) {
  return cell.find_first_of("0123456789") != std::string_view::npos;
}

size_t CountNumbers(const Cells& cells) { return std::ranges::count_if(cells, IsNumber); }

std::string_view WithoutRemark(std::string_view line) {
  for (size_t i = 1; i < line.size(); ++i) {
    const bool after_blank = line[i - 1] == ' ' || line[i - 1] == '\t';
    const std::string_view rest = line.substr(i);
    if (after_blank && !rest.starts_with('%') && IsComment(rest)) return line.substr(0, i - 1);
  }
  return line;
}

std::vector<TableLine> ReadTableLines(std::string_view text) {
  std::vector<TableLine> lines;
  LineReader reader(text);
  while (const auto line = reader.Next()) {
    const size_t first = line->find_first_not_of(" \t\",;|\x1a");
    if (first == std::string_view::npos) continue;
    if (IsComment(line->substr(first))) {
      lines.push_back({reader.number(), std::string(CommentText(line->substr(first))), true});
    } else {
      lines.push_back({reader.number(), std::string(WithoutRemark(*line))});
    }
  }
  return lines;
}

// Whether tabs separate the columns, as a spreadsheet writes them. Then cells may be empty or
// contain blanks. Tabs that only align the columns are treated like any other blank.
bool TabsPartColumns(const std::vector<TableLine>& lines) {
  std::set<ptrdiff_t> tab_counts;
  for (const TableLine& line : lines) {
    if (line.comment || std::ranges::count_if(SplitWords(line.text), IsNumber) < 2) continue;
    const ptrdiff_t tabs = std::ranges::count(line.text, '\t');
    if (tabs == 0 && !IsNumber(SplitWords(line.text)[0]) && tab_counts.empty()) continue;  // Title.
    tab_counts.insert(tabs);
    for (const std::string& cell : SplitCells(line.text, '\t')) {
      const std::vector<std::string_view> words = SplitWords(cell);
      if (words.size() > 1 && (std::ranges::all_of(words, IsNumber) || IsFraction(words.back()))) {
        return false;
      }
    }
  }
  return tab_counts.size() == 1 && !tab_counts.contains(0);
}

// The delimiter that yields the most numeric cells.
char ChooseDelimiter(const std::vector<TableLine>& lines) {
  char best = ' ';
  size_t most = 0;
  for (const char delimiter : {' ', ';', '|', ','}) {
    size_t numbers = 0;
    for (const TableLine& line : lines) {
      if (!line.comment) numbers += CountNumbers(SplitCells(line.text, delimiter));
    }
    if (numbers > most) std::tie(best, most) = std::pair(delimiter, numbers);
  }
  return best == ' ' && TabsPartColumns(lines) ? '\t' : best;
}

// One of the lines that have the commonest count of numbers.
const TableLine* FindTypical(const std::vector<TableLine>& lines) {
  std::map<size_t, std::vector<const TableLine*>, std::greater<>> by_count;
  for (const TableLine& line : lines) {
    const size_t numbers = CountNumbers(line.cells);
    if (numbers > 0 && !IsCount(line.cells)) by_count[numbers].push_back(&line);
  }
  if (by_count.empty()) {
    // Lines such as "90," are then rows with an empty cell, not a spreadsheet's padded counts.
    const auto padded = std::ranges::find_if(lines, [](const TableLine& line) {
      return IsCount(line.cells) && Trim(line.text) != line.cells[0];
    });
    return padded == lines.end() ? nullptr : &*padded;
  }
  const auto commonest =
      std::ranges::max_element(by_count, {}, [](const auto& alike) { return alike.second.size(); });
  // Take the middle one, because a title at the top may have as many numbers.
  return commonest->second[commonest->second.size() / 2];
}

// Lenient, so that a damaged first row is reported and not skipped as a title.
bool ResemblesRow(const Cells& cells, const Cells& typical) {
  constexpr size_t kCompared = 4;
  size_t numbers = 0;
  size_t words = 0;
  for (size_t i = 0; i < std::min({cells.size(), typical.size(), kCompared}); ++i) {
    if (!IsNumber(typical[i])) continue;
    if (IsNumber(cells[i])) {
      ++numbers;
    } else if (!cells[i].empty() && !HasDigit(cells[i]) && !cells[i].starts_with('#')) {
      ++words;
    }
  }
  if (numbers == 0 || numbers < words || IsCount(cells)) return false;
  if (numbers > std::max<size_t>(words, 1) || (words == 0 && HasDigit(cells[0]))) return true;
  return cells.size() >= std::min<size_t>(typical.size(), 3) &&
         (HasDigit(cells[0]) || std::ranges::any_of(cells, IsFraction));
}

}  // namespace

TableLines SplitTable(std::string_view text) {
  std::vector<TableLine> lines = ReadTableLines(text);
  TableLines table;
  table.delimiter = ChooseDelimiter(lines);
  for (TableLine& line : lines) {
    if (!line.comment) line.cells = SplitCells(line.text, table.delimiter);
  }
  const TableLine* typical = FindTypical(lines);
  for (const TableLine& line : lines) {
    if (&line == typical) table.typical = table.rows.size();
    if (table.rows.empty() && &line != typical &&
        (typical == nullptr || !ResemblesRow(line.cells, typical->cells))) {
      table.preamble.push_back(line);
    } else if (!line.comment) {
      table.rows.push_back(line);
    }
  }
  // Drop a final line that counts the rows. Any other lone number there is a damaged row.
  if (!table.rows.empty() &&
      table.rows.back().cells == Cells{std::to_string(table.rows.size() - 1)}) {
    table.rows.pop_back();
  }
  return table;
}

size_t CountNumbersInARun(const Cells& cells) {
  const auto first = std::ranges::find_if(cells, IsNumber);
  return std::find_if_not(first, cells.end(), IsNumber) - first;
}

}  // namespace boresight
