// A shell script of static_transform_publisher commands with named flags. It is read, never run.

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "client/exchange/legend.h"

namespace boresight::exchange {
namespace {

// `words` are those after the program's name.
recording::Link ReadPublisher(std::span<const std::string_view> words, const std::string& where) {
  constexpr auto kNumbers = std::to_array<std::string_view>(
      {"--x", "--y", "--z", "--roll", "--pitch", "--yaw", "--qx", "--qy", "--qz", "--qw"});
  recording::Link link;
  std::array<double, kNumbers.size()> n = {0, 0, 0, 0, 0, 0, 0, 0, 0, 1};
  std::array<bool, 2> has_form = {};  // Angles, and a quaternion.
  for (size_t i = 0; i < words.size() && words[i] != "--ros-args" && words[i] != "&" &&
                     !words[i].starts_with('#');
       i += 2) {
    std::string value(i + 1 < words.size() ? words[i + 1] : "");
    std::erase_if(value, [](char c) { return c == '\'' || c == '"' || c == '&' || c == ';'; });
    const size_t index = std::ranges::find(kNumbers, words[i]) - kNumbers.begin();
    if (words[i] == "--frame-id") {
      link.parent = recording::FrameName(value);
    } else if (words[i] == "--child-frame-id") {
      link.child = recording::FrameName(value);
    } else if (index < n.size() && NumberIn(value)) {
      n[index] = *NumberIn(value);
      if (index >= 3) has_form[index >= 6 ? 1 : 0] = true;
    } else {
      Refuse(fmt::format("{}: {} {} is not understood. Give named flags, such as --x 0.5.", where,
                         base::Quoted(words[i]), base::Quoted(value)));
    }
  }
  if (link.parent.empty() || link.child.empty())
    Refuse(where + ": --frame-id or --child-frame-id is missing. Add it.");
  if (has_form[0] && has_form[1]) Refuse(where + ": it has angles and a quaternion. Keep one.");
  link.parent_from_child = FromSix({n[0], n[1], n[2], n[3], n[4], n[5]});
  if (has_form[1]) link.parent_from_child.rotation = {n[6], n[7], n[8], n[9]};
  return link;
}

}  // namespace

void ReadRos2(Source& source, const ReadOptions& /*options*/) {
  const TextFile& file = source.files.emplace_back(TextFile::Read(source.path));
  std::vector<std::string_view> words;
  size_t number = 0;
  for (const std::string_view line : LinesOf(file.text)) {
    ++number;
    std::ranges::copy(WordsOf(line), std::back_inserter(words));
    if (!words.empty() && words.back() == "\\") {
      words.pop_back();
      continue;
    }
    const auto program = std::ranges::find_if(words, [](std::string_view word) {
      return word == "static_transform_publisher" || word.starts_with('#');
    });
    if (program != words.end() && !program->starts_with('#')) {
      const std::string where = fmt::format("{}:{}", file.path.string(), number);
      source.Add(ReadPublisher({program + 1, words.end()}, where), where);
    }
    words.clear();
  }
  AddLegend(file, source);
}

}  // namespace boresight::exchange
