#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace boresight {

// Removes a byte-order mark, and turns UTF-16 into UTF-8.
std::string DecodeText(std::string_view bytes);

// Hands out lines that end in LF, CR LF or CR.
class LineReader {
 public:
  explicit LineReader(std::string_view text) : rest_(text) {}

  std::optional<std::string_view> Next();
  int number() const { return number_; }  // Of the last line handed out, counted from 1.
  std::string_view rest() const { return rest_; }

 private:
  std::string_view rest_;
  int number_ = 0;
};

std::string_view Trim(std::string_view text);
std::string Lowercase(std::string_view text);
std::vector<std::string_view> SplitWords(std::string_view line);

// "X [mm]", "x_mm" and "x (mm)" all become "xmm".
std::string LettersAndDigits(std::string_view name);

// The whole of the text as a number, whatever the locale. "nan" and "inf" count.
std::optional<double> ParseNumber(std::string_view text);

// Throws InputError, naming `what`, unless the text is a whole number that fits 32 bits.
size_t ParseCount(std::string_view text, std::string_view what);

// A short, printable piece of a file, for a message.
std::string Excerpt(std::string_view text);

}  // namespace boresight
