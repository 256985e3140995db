#include "client/job_file/field.h"

#include <fmt/core.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>
#include <set>
#include <sstream>

#include "base/descriptor.h"
#include "base/documents.h"
#include "base/error.h"
#include "base/suggest.h"
#include "base/text.h"
#include "client/job_file/no_break_spaces.h"
#include "client/local_file.h"

namespace boresight::client {
namespace {

// Far above any job, and low enough that a capture given by mistake is not parsed for minutes.
constexpr uintmax_t kMaxFileBytes = 8 << 20;

constexpr std::string_view kDecimalAdvice = " Write decimals with a point: 0.5, not 0,5.";

// yaml-cpp does not end a line at a lone CR, so a first comment would take in the whole file.
std::string WithLineFeeds(std::string text) {
  if (text.find('\n') == std::string::npos && text.find('\0') == std::string::npos)
    std::ranges::replace(text, '\r', '\n');
  return text;
}

// Counted from 1. Empty if the text has fewer.
std::string LineOf(const std::string& text, int number) {
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) {
    if (--number == 0) return line;
  }
  return "";
}

bool IsDigits(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789") == std::string_view::npos;
}

// Such as 1 280 or 12 345.6.
bool HasGroupedThousands(const std::string& text) {
  const std::string plain = WithPlainSpaces(text);
  const size_t space = plain.find(' ');
  return space != std::string::npos &&
         plain.find_first_not_of("+-.,0123456789 ") == std::string::npos && space > 0 &&
         IsDigits(plain.substr(space - 1, 1)) && plain.size() >= space + 4 &&
         IsDigits(plain.substr(space + 1, 3)) && !IsDigits(plain.substr(space + 4, 1));
}

// YAML reads [0,25] as two numbers. This finds a whole one that is followed, with no blank, by
// digits that are not all zeros.
bool HasDecimalComma(const YAML::Node& list) {
  for (size_t i = 1; list.IsSequence() && i < list.size(); ++i) {
    const std::string& whole = list[i - 1].Scalar();
    const std::string& part = list[i].Scalar();
    const std::string digits = part.substr(0, part.find_first_of("eE"));
    if (IsDigits(whole.substr(whole.starts_with('-') ? 1 : 0)) && IsDigits(digits) &&
        digits.find_first_not_of('0') != std::string::npos &&
        list[i].Mark().pos == list[i - 1].Mark().pos + std::ssize(whole) + 1)
      return true;
  }
  return false;
}

}  // namespace

Field Field::Load(const std::filesystem::path& file) {
  CheckReadable(file);
  Field top;
  top.file_ = file.string();
  if (std::filesystem::file_size(file) > kMaxFileBytes) {
    top.Fail("this is too large for a job file. Give the YAML file that names the captures.");
  }
  const std::string text = WithLineFeeds(base::ReadFile(file));
  const auto refuse_space_at = [&top](std::optional<int> line) {
    if (!line) return;
    top.line_ = *line;
    top.Fail(
        "this line has a no-break space, as text from a web page or a word processor often has. "
        "Type plain spaces in its place.");
  };
  try {
    const YAML::Node document = YAML::Load(text);  // It detects UTF-8, -16 and -32 itself.
    if (document.IsScalar()) refuse_space_at(MisplacedNoBreakSpaceLine(document));
    if (document.IsNull()) top.Fail("the file holds no job. Give it sensors, targets and shots.");
    if (!document.IsMap()) {
      top.Fail("this is not a job file. Give a YAML file with sensors, targets and shots.");
    }
    if (const std::optional<int> line = base::SecondDocumentLine(text)) {
      top.line_ = *line;
      top.Fail("the job has ended, and a second document starts. Keep one job in a file.");
    }
    if (const std::optional<int> line = base::AliasOverflowLine(text)) {
      top.line_ = *line;
      top.Fail("the aliases up to here repeat more than 16 MiB, or one holds itself. Use fewer.");
    }
    refuse_space_at(MisplacedNoBreakSpaceLine(document));
    return top.Child(document, document, "");
  } catch (const YAML::Exception& error) {
    top.line_ = std::max(error.mark.line, 0) + 1;
    refuse_space_at(BreakingNoBreakSpaceLine(text, top.line_));
    const std::string line = LineOf(text, top.line_);
    if (line.starts_with("```"))
      top.Fail("``` marks code in Markdown, and is no part of the job. Remove each such line.");
    if (line.substr(0, line.find_first_not_of(" \t")).find('\t') != std::string::npos)
      top.Fail("this line is indented with a tab. Indent with spaces.");
    if (error.msg.starts_with(YAML::ErrorMsg::UNKNOWN_ANCHOR)) {
      top.Fail("YAML reads a leading * as a reference. Put a pattern in quotes: '*.pcd'.");
    }
    top.Fail(
        fmt::format("this is not valid YAML ({}). Check that it is a job file, and its "
                    "brackets, quotes and indentation (plain spaces, no tabs) up to here.",
                    error.msg));
  }
}

Field Field::Parse(const std::string& text, const std::filesystem::path& file) {
  Field top;
  top.file_ = file.string();
  // A line feed in place of each lone CR keeps every value at its offset.
  const std::string fed = WithLineFeeds(text);
  try {
    if (const std::optional<int> line = base::AliasOverflowLine(fed)) {
      top.line_ = *line;
      top.Fail("the aliases up to here repeat more than 16 MiB, or one holds itself. Use fewer.");
    }
    if (const std::optional<int> line = base::SecondDocumentLine(fed)) {
      top.line_ = *line;
      top.Fail("a second document starts here. Keep one in a file.");
    }
    const YAML::Node document = YAML::Load(fed);
    return top.Child(document, document, "");
  } catch (const YAML::Exception& error) {
    top.line_ = std::max(error.mark.line, 0) + 1;
    top.Fail(
        fmt::format("this is not valid YAML or JSON ({}). Check its brackets, quotes and "
                    "indentation (plain spaces, no tabs) up to here.",
                    error.msg));
  }
}

Field Field::Of(const YAML::Node& node) { return Field().Child(node, node, ""); }

size_t Field::Offset() const { return static_cast<size_t>(std::max(node_->Mark().pos, 0)); }

bool Field::IsMapping() const { return node_->IsMap(); }
bool Field::IsList() const { return node_->IsSequence(); }
bool Field::Is(std::string_view word) const { return node_->IsScalar() && node_->Scalar() == word; }
bool Field::IsBlank() const { return node_->IsNull(); }

std::string Field::Text() const {
  if (!node_->IsScalar() || node_->Scalar().empty()) FailAsNot("text");
  const std::string& text = node_->Scalar();
  if (!base::IsUtf8(text)) {
    Fail(fmt::format("{} is not UTF-8. Save the file as UTF-8.", base::Quoted(text)));
  }
  if (text.find('\0') != std::string::npos) FailAsNot("text without a zero byte");
  return text;
}

std::string Field::OneOf(const Words& choices, std::string_view what) const {
  std::string text = Text();
  if (std::ranges::find(choices, text) == choices.end())
    Fail(base::DescribeUnknown(what, text, choices));
  return text;
}

double Field::Number() const {
  // Unlike yaml-cpp's conversion, from_chars does not follow the program's locale.
  std::string_view text = node_->IsScalar() ? node_->Scalar() : std::string_view();
  if (text.starts_with('+')) text.remove_prefix(1);
  double number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(number)) {
    if (HasGroupedThousands(node_->Scalar()))
      FailAsNot("a number without spaces between its thousands: 1280, not 1 280");
    FailAsNot("a number such as 0.5, with no unit");
  }
  return number;
}

int Field::Integer() const {
  const double number = Number();
  if (number != std::round(number) || std::abs(number) > std::numeric_limits<int>::max()) {
    FailAsNot("a whole number");
  }
  return static_cast<int>(number);
}

bool Field::Boolean() const {
  bool value = false;
  if (!YAML::convert<bool>::decode(*node_, value)) FailAsNot("true or false");
  return value;
}

std::vector<double> Field::Numbers() const {
  if (!node_->IsSequence()) FailAsNot("a list of numbers in [ ]");
  std::vector<double> numbers;
  for (const Field& item : Items()) numbers.push_back(item.Number());
  return numbers;
}

std::vector<double> Field::Decimals() const {
  std::vector<double> numbers = Numbers();
  const bool has_points = std::ranges::any_of(
      Items(), [](const Field& item) { return item.Text().find('.') != std::string::npos; });
  if (!has_points && HasDecimalComma(*node_))
    Fail(fmt::format("this can be read two ways.{} Put a blank after each comma.", kDecimalAdvice));
  return numbers;
}

std::vector<double> Field::Numbers(size_t count) const {
  if (!node_->IsSequence() || node_->size() != count) {
    FailAsNot(fmt::format("a list of {} numbers in [ ]", count));
  }
  return Numbers();
}

Triple Field::ThreeNumbers() const {
  const std::vector<double> numbers = Numbers(3);
  return {numbers[0], numbers[1], numbers[2]};
}

std::vector<Field> Field::Items() const {
  if (!node_->IsSequence()) FailAsNot("a list, in [ ] or with a dash before each item");
  std::vector<Field> items;
  for (const auto& item : *node_) {
    // Counted from 1, as shots are in findings.
    items.push_back(Child(item, item, fmt::format("{}[{}]", path_, items.size() + 1)));
  }
  return items;
}

std::vector<Field> Field::Entries() const {
  if (IsBlank()) return {};
  if (!IsMapping()) FailAsNot("`key: value` pairs");
  std::vector<Field> entries;
  std::set<std::string> seen;
  for (const auto& entry : *node_) {
    const Field key = Child(entry.first, entry.first, path_);
    const std::string name = key.Text();
    if (!seen.insert(name).second) {
      key.Fail(fmt::format("{} is given twice. Keep one.", base::Quoted(name)));
    }
    entries.push_back(Child(entry.second, entry.first, path_.empty() ? name : path_ + "." + name));
    entries.back().key_ = name;
  }
  return entries;
}

void Field::AllowKeys(const Words& known, std::string_view what) const {
  for (Field& entry : Entries()) {
    if (std::ranges::find(known, entry.key_) != known.end()) continue;
    entry.path_ = path_;
    // In { }, the comma of 0,5 starts a new key.
    if (IsDigits(entry.key_) && entry.IsBlank())
      entry.Fail(fmt::format("{} stands alone.{}", base::Quoted(entry.key_), kDecimalAdvice));
    entry.Fail(base::DescribeUnknown(what, entry.key_, known));
  }
}

std::optional<Field> Field::Find(std::string_view key) const {
  for (Field& entry : Entries()) {
    if (entry.key_ == key) return std::move(entry);
  }
  return std::nullopt;
}

Field Field::Require(std::string_view key) const {
  std::optional<Field> entry = Find(key);
  if (!entry) Fail(fmt::format("'{}' is missing. Add it.", key));
  return std::move(*entry);
}

void Field::Fail(std::string_view message) const {
  const std::string place = file_.empty() ? "" : fmt::format("{}:{}: ", file_, line_);
  throw base::Error(
      v1::ERROR_REASON_INVALID_INPUT,
      base::Printable(fmt::format("{}{}{}{}", place, path_, path_.empty() ? "" : ": ", message)));
}

Field Field::Child(const YAML::Node& node, const YAML::Node& located_at, std::string path) const {
  Field child;
  child.node_ = std::make_shared<const YAML::Node>(node);
  child.file_ = file_;
  child.line_ = located_at.Mark().is_null() ? line_ : located_at.Mark().line + 1;
  child.path_ = std::move(path);
  return child;
}

void Field::FailAsNot(std::string_view expected) const {
  std::string found = "nothing";
  if (node_->IsScalar()) found = base::Quoted(node_->Scalar().substr(0, 80));
  if (node_->IsSequence()) found = fmt::format("a list of {}", node_->size());
  if (node_->IsMap()) found = "`key: value` pairs";
  const size_t comma = node_->Scalar().find(',');
  const bool has_comma = HasDecimalComma(*node_) || (comma != std::string::npos &&
                                                     IsDigits(node_->Scalar().substr(comma + 1)));
  Fail(fmt::format("found {}. Give {}.{}", found, expected, has_comma ? kDecimalAdvice : ""));
}

}  // namespace boresight::client
