#pragma once

#include <fmt/core.h>
#include <google/protobuf/timestamp.pb.h>

#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

// Markup, kept apart from text by its type, so that no name or message can become markup.
namespace boresight::server {

class Html {
 public:
  Html() = default;
  // Text is escaped wherever markup is wanted. It is safe between an attribute's quotes too.
  Html(const std::string& text);                       // NOLINT(google-explicit-constructor)
  Html(const char* text) : Html(std::string(text)) {}  // NOLINT(google-explicit-constructor)

  // For what the program itself has written.
  static Html Trusted(std::string markup);

  const std::string& markup() const { return markup_; }
  bool empty() const { return markup_.empty(); }

  Html& operator+=(const Html& more) {
    markup_ += more.markup_;
    return *this;
  }
  friend Html operator+(Html first, const Html& second) { return std::move(first += second); }

 private:
  std::string markup_;
};

// Fills a pattern's {} with numbers, markup and escaped text.
template <typename... Values>
Html Markup(const char* pattern, const Values&... values) {
  [[maybe_unused]] const auto safe = []<typename Value>(const Value& value) {
    if constexpr (std::is_arithmetic_v<Value>) {
      return value;
    } else {
      return Html(value).markup();
    }
  };
  return Html::Trusted(fmt::format(fmt::runtime(pattern), safe(values)...));
}

class Table {
 public:
  // A heading that starts with `>` is over numbers, which are set to the right.
  explicit Table(std::vector<std::string> headings) : headings_(std::move(headings)) {}

  // A marked row stands out.
  void Add(const std::vector<Html>& cells, bool marked = false);

  // Nothing without rows.
  Html ToHtml() const;

 private:
  std::vector<std::string> headings_;
  Html rows_;
};

// Nothing without content.
Html Section(const std::string& title, const Html& lead, const Html& content);

Html Code(const std::string& text);

// With a true minus sign, and none on a zero.
std::string Fixed(double value, int decimals);
std::string Millimetres(double length_m);

// Such as `2026-03-01 14:05:09 UTC`.
std::string TimeText(const google::protobuf::Timestamp& time);

}  // namespace boresight::server
