// A URDF or a xacro file, with the place of every number that is written out in an origin.

#include "client/recording/urdf.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "client/exchange/legend.h"
#include "client/exchange/source.h"
#include "client/exchange/xacro.h"
#include "client/exchange/xacro_scope.h"
#include "client/recording/errors.h"

namespace boresight::exchange {
namespace {

using recording::Element;

// Empty for an element that an entity stands for.
std::string_view TagOf(const Element& element, std::string_view text) {
  const std::string_view tag = text.substr(element.tag_at, element.tag_size);
  return tag.starts_with('<') ? tag : "";
}

// The attribute's value as it is written. Expat has checked that the tag is well formed.
std::optional<std::string_view> WrittenValue(std::string_view tag, std::string_view key) {
  for (size_t equals = 0; (equals = tag.find('=')) != std::string_view::npos;) {
    const size_t open = tag.find_first_of("'\"", equals);
    const size_t close = tag.find(tag[open], open + 1);
    if (WordsOf(tag.substr(0, equals)).back() == key) return tag.substr(open + 1, close - open - 1);
    tag.remove_prefix(close + 1);
  }
  return std::nullopt;
}

// An expression is one word, whatever blanks it has.
std::vector<std::string_view> ValueWords(std::string_view value) {
  std::vector<std::string_view> words;
  std::ptrdiff_t open = 0;
  for (const std::string_view word : WordsOf(value)) {
    if (open > 0) {
      words.back() = {words.back().begin(), word.end()};
    } else {
      words.push_back(word);
    }
    for (const char c : word) open += c == '{' || c == '(' ? 1 : c == '}' || c == ')' ? -1 : 0;
  }
  return words;
}

void AddAbsentAttribute(size_t at, size_t first, Joint& joint) {
  joint.slots[first] = {at, 0, first == 0 ? " xyz=\"" : " rpy=\""};
  joint.slots[first + 1] = {at, 0, " "};
  joint.slots[first + 2] = {at, 0, " ", "\""};
}

void FindSlots(const ExpandedJoint& expanded, const Source& source, Joint& joint) {
  const Written& written = expanded.origin.value_or(expanded.start);
  const std::string& text = source.files[joint.file = written.file].text;
  const std::string_view tag = TagOf(written.element, text);
  if (tag.empty() || (expanded.stock && !expanded.origin)) return;
  if (!expanded.origin) {
    for (const size_t first : {0, 3})
      AddAbsentAttribute(written.element.tag_at + tag.size(), first, joint);
    joint.slots[0]->before.insert(0, "<origin");
    joint.slots[5]->after += "/>";
    return;
  }
  for (const size_t first : {0, 3}) {
    const auto value = WrittenValue(tag, first == 0 ? "xyz" : "rpy");
    if (!value) {
      AddAbsentAttribute(written.element.tag_at + tag.find_last_not_of("/> \t\r\n") + 1, first,
                         joint);
      continue;
    }
    const std::vector<std::string_view> words = ValueWords(*value);
    for (size_t i = 0; i < 3 && words.size() == 3; ++i) {
      if (NumberIn(words[i]))
        joint.slots[first + i] = {static_cast<size_t>(words[i].data() - text.data()),
                                  words[i].size()};
    }
  }
}

bool HasValues(const Element& element) {
  return std::ranges::all_of(element.attributes, [&](const auto& attribute) {
    // A parameter of a macro that nothing calls stands for itself, which will do for a name only.
    return IsKnown(attribute.second) &&
           (element.name != "origin" || attribute.second.find('<') == std::string::npos);
  });
}

// Returns the link, which counts as moving if its origin is not known.
recording::Link ReadExpanded(const ExpandedJoint& expanded, Joint& joint) {
  Element element = expanded.joint;
  joint.known = expanded.certain && std::ranges::all_of(element.children, [](const Element& part) {
                  return part.name != "origin" || HasValues(part);
                });
  if (!joint.known)
    std::erase_if(element.children, [](const Element& part) { return part.name == "origin"; });
  recording::Link link = recording::ReadJoint(element);
  joint.name = element.Require("name");
  if (!joint.known) link.moving_joint = joint.name;
  for (const Element& part : element.children) {
    if (part.name != "origin") continue;
    std::ranges::copy(recording::ThreeNumbers(part, "xyz"), joint.numbers.begin());
    std::ranges::copy(recording::ThreeNumbers(part, "rpy"), joint.numbers.begin() + 3);
  }
  return link;
}

}  // namespace

void ReadUrdf(Source& source, const ReadOptions& /*options*/) {
  Expansion expansion = ExpandXacro(source.path);
  source.files = std::move(expansion.files);
  source.notes = std::move(expansion.notes);
  const auto place_of = [](const ExpandedJoint& expanded) {
    const Written& written = expanded.origin.value_or(expanded.start);
    return std::pair(written.file, written.element.tag_at);
  };
  std::map<std::pair<size_t, size_t>, int> uses;
  for (const ExpandedJoint& expanded : expansion.joints) ++uses[place_of(expanded)];

  std::vector<std::pair<recording::Link, const ExpandedJoint*>> links;
  std::map<std::string, int> calls;  // By child.
  for (const ExpandedJoint& expanded : expansion.joints) {
    const Written& written = expanded.origin.value_or(expanded.start);
    const fs::path& path = source.files[written.file].path;
    Joint joint = {"", fmt::format("{}:{}", path.string(), written.element.line)};
    recording::Link link;
    try {
      link = ReadExpanded(expanded, joint);
    } catch (const recording::ReadError& error) {
      Refuse(path, error.what());
    }
    // The branches of a condition that has no value may each place the frame.
    const auto earlier = source.joints.find(link.child);
    if (!IsKnown(link.child) || (earlier != source.joints.end() && !earlier->second.known))
      continue;
    if (!IsKnown(link.parent)) link.parent = "the parent of " + link.child;
    if (uses[place_of(expanded)] == 1) FindSlots(expanded, source, joint);
    source.joints[link.child] = std::move(joint);
    calls[link.child] = expanded.call;
    links.emplace_back(std::move(link), &expanded);
  }
  for (auto& [link, expanded] : links) {
    // A macro that takes an origin for its first joint describes one device with the rest.
    const Joint& joint = source.joints[link.child];
    const bool writable = std::ranges::all_of(joint.slots, &std::optional<Slot>::has_value);
    if (expanded->call != 0 && calls[link.parent] == expanded->call &&
        (!writable || joint.file != source.joints[link.parent].file))
      link.is_offset = true;
    source.Add(link, joint.where);
  }
  AddLegend(source.files[0], source);
}

}  // namespace boresight::exchange
