#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "client/rotation.h"

namespace YAML {  // NOLINT(readability-identifier-naming)
class Node;
}

namespace boresight::client {

using Words = std::vector<std::string_view>;

// The names of a spec's sensors or targets.
template <typename List>
Words NamesOf(const List& items) {
  Words names;
  for (const auto& item : items) names.emplace_back(item.name());
  return names;
}

// One value of a YAML file, which knows where it stands. Asking it for what it is not throws an
// Error that gives the file, the line, the path of keys and what would be right.
class Field {
 public:
  // The file's top value.
  static Field Load(const std::filesystem::path& file);

  // The top value of one YAML document that is not a job. `file` is for messages.
  static Field Parse(const std::string& text, const std::filesystem::path& file);

  // A value that was made in memory. Its messages have no file and no line.
  static Field Of(const YAML::Node& node);

  // Where the value starts in the text that was parsed. An alias gives its anchor's place.
  size_t Offset() const;

  // The key under which it stands in a mapping.
  const std::string& key() const { return key_; }

  bool IsMapping() const;
  bool IsList() const;
  bool IsBlank() const;
  bool Is(std::string_view word) const;

  std::string Text() const;
  std::string OneOf(const Words& choices, std::string_view what) const;
  double Number() const;
  int Integer() const;
  bool Boolean() const;
  std::vector<double> Numbers() const;
  std::vector<double> Numbers(size_t count) const;
  // Any number of them, so that only their look can betray a decimal comma.
  std::vector<double> Decimals() const;
  Triple ThreeNumbers() const;

  std::vector<Field> Items() const;

  // A mapping's values, in the file's order. A blank counts as an empty mapping.
  std::vector<Field> Entries() const;

  // `what` is the keys' role, such as "sensor".
  void AllowKeys(const Words& known, std::string_view what = "key") const;
  std::optional<Field> Find(std::string_view key) const;
  Field Require(std::string_view key) const;

  [[noreturn]] void Fail(std::string_view message) const;

 private:
  Field Child(const YAML::Node& node, const YAML::Node& located_at, std::string path) const;
  [[noreturn]] void FailAsNot(std::string_view expected) const;

  std::shared_ptr<const YAML::Node> node_;
  std::string file_;
  int line_ = 1;
  std::string path_;
  std::string key_;
};

}  // namespace boresight::client
