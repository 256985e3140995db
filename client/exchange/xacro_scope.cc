#include "client/exchange/xacro_scope.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>
#include <numbers>

#include "client/exchange/text_file.h"

namespace boresight::exchange {
namespace {

constexpr int kDeepestExpression = 40;
constexpr std::string_view kNameLetters =
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_";

// Evaluates + - * /, brackets, pi and radians(). Anything else gives NaN.
class Arithmetic {
 public:
  Arithmetic(std::string_view text, const XacroScope& scope, int depth)
      : rest_(text), scope_(scope), depth_(depth) {}

  double Whole() {
    const double value = Sum();
    return WordsOf(rest_).empty() ? value : kNan;
  }

 private:
  static constexpr double kNan = std::numeric_limits<double>::quiet_NaN();

  bool Take(char c) {
    while (rest_.starts_with(' ')) rest_.remove_prefix(1);
    if (!rest_.starts_with(c)) return false;
    rest_.remove_prefix(1);
    return true;
  }

  double Sum() {
    for (double value = Product();;) {
      const bool plus = Take('+');
      if (!plus && !Take('-')) return value;
      value += plus ? Product() : -Product();
    }
  }

  double Product() {
    for (double value = Factor();;) {
      const bool times = Take('*');
      if (!times && !Take('/')) return value;
      value = times ? value * Factor() : value / Factor();
    }
  }

  double Factor() {
    if (depth_ > kDeepestExpression) return kNan;
    ++depth_;
    const double value = Take('-') ? -Factor() : Take('+') ? Factor() : Operand();
    --depth_;
    return value;
  }

  double Bracketed() {
    const double value = Sum();
    return Take(')') ? value : kNan;
  }

  double Operand() {
    if (Take('(')) return Bracketed();
    if (rest_.find_first_of("0123456789.") == 0) {
      double value = kNan;
      const char* end = std::from_chars(rest_.data(), rest_.data() + rest_.size(), value).ptr;
      rest_.remove_prefix(end - rest_.data());
      return value;
    }
    if (rest_.starts_with("math.")) rest_.remove_prefix(5);
    const std::string name(rest_.substr(0, rest_.find_first_not_of(kNameLetters)));
    rest_.remove_prefix(name.size());
    if (name == "radians" && Take('(')) return Bracketed() * std::numbers::pi / 180;
    if (const auto text = scope_.Find(name, depth_)) return NumberIn(*text).value_or(kNan);
    return name == "pi" ? std::numbers::pi : kNan;
  }

  std::string_view rest_;
  const XacroScope& scope_;
  int depth_;
};

}  // namespace

void XacroState::Spend(size_t steps) {
  constexpr size_t kMostSteps = 64 << 20;
  spent += steps;
  if (spent > kMostSteps)
    Refuse(
        "The xacro expands to far more than a vehicle needs. Look for a macro that calls itself.");
}

std::optional<std::string> XacroScope::Find(const std::string& name, int depth) const {
  for (const XacroScope* scope = this; scope != nullptr; scope = scope->outer_) {
    const auto found = scope->properties_.find(name);
    if (found != scope->properties_.end()) return scope->Substitute(found->second, depth + 1);
  }
  return std::nullopt;
}

std::string XacroScope::Evaluate(std::string_view expression, int depth) const {
  const std::vector<std::string_view> words = WordsOf(expression);
  if (words.size() == 1) {
    if (auto text = Find(std::string(words[0]), depth)) return std::move(*text);
  }
  const double value = Arithmetic(expression, *this, depth).Whole();
  return std::isfinite(value) ? fmt::to_string(value) : std::string(kUnknown);
}

std::string XacroScope::Substitute(std::string_view text, int depth) const {
  if (depth > kDeepestExpression) return std::string(kUnknown);
  state_.Spend(64 + text.size());
  std::string result;
  for (size_t at = 0; (at = text.find('$')) != std::string_view::npos;) {
    result += text.substr(0, at);
    text.remove_prefix(at);
    const bool is_expression = text.starts_with("${");
    if (!is_expression && !text.starts_with("$(")) {
      result += '$';
      text.remove_prefix(1);
      continue;
    }
    const size_t end = text.find(is_expression ? '}' : ')');
    if (end == std::string_view::npos) return result.append(kUnknown);
    const std::string_view inside = text.substr(2, end - 2);
    text.remove_prefix(end + 1);
    const std::vector<std::string_view> words = WordsOf(inside);
    if (is_expression) {
      result += Evaluate(inside, depth);
    } else if (words.size() == 2 && words[0] == "arg" &&
               state_.arguments.contains(std::string(words[1]))) {
      state_.used_arguments.emplace(words[1]);
      result += Substitute(state_.arguments.at(std::string(words[1])), depth + 1);
    } else {
      result += kUnknown;
    }
  }
  return result.append(text);
}

}  // namespace boresight::exchange
