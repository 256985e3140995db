#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>

// The part of xacro's language that places joints: properties, arguments and arithmetic. Whatever
// is beyond it, such as Python's functions or a loaded YAML file, is unknown and never guessed.
namespace boresight::exchange {

// Stands in a text for each part of it that could not be evaluated.
inline constexpr std::string_view kUnknown = "${?}";

inline bool IsKnown(std::string_view text) { return text.find(kUnknown) == std::string_view::npos; }

// What all the scopes of one expansion share.
struct XacroState {
  // Throws base::Error once an expansion has taken more steps than any real one needs.
  void Spend(size_t steps);

  std::map<std::string, std::string> arguments;  // Their defaults.
  std::set<std::string> used_arguments;
  size_t spent = 0;
};

// The properties of a file, or of one call of a macro.
class XacroScope {
 public:
  XacroScope(XacroState& state, XacroScope* outer) : state_(state), outer_(outer) {}

  XacroScope* outer() const { return outer_; }

  // As in xacro, a property is evaluated when it is used.
  void Define(const std::string& name, std::string text) { properties_[name] = std::move(text); }
  std::optional<std::string> Find(const std::string& name, int depth = 0) const;

  // Replaces each ${expression} and $(arg name).
  std::string Substitute(std::string_view text, int depth = 0) const;

 private:
  std::string Evaluate(std::string_view expression, int depth) const;

  XacroState& state_;
  XacroScope* outer_;
  std::map<std::string, std::string> properties_;
};

}  // namespace boresight::exchange
