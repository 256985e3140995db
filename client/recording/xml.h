#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace boresight::recording {

// An XML element, without its text. Members throw ReadError.
struct Element {
  [[noreturn]] void Fail(std::string_view fault) const;
  const std::string& Require(const std::string& key) const;

  std::string name;
  std::map<std::string, std::string> attributes;
  unsigned long line = 0;
  // Where its start tag is among the bytes that were parsed.
  size_t tag_at = 0;
  size_t tag_size = 0;
  std::vector<Element> children = {};
};

// Returns the root, and leaves out what is nested more deeply than any robot needs. `encoding`
// overrides what the document declares. Throws ReadError.
Element ParseXml(std::string_view bytes, const char* encoding = nullptr);

}  // namespace boresight::recording
