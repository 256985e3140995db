// YAML, JSON and plain lines as entries.

#include <fmt/format.h>
#include <yaml-cpp/yaml.h>

#include "core/formats/intrinsics/entry.h"
#include "core/formats/text.h"
#include "core/sensors/input_error.h"

namespace boresight::intrinsics {
namespace {

// Aliases can make a few lines of YAML into a tree of any size, or into a cycle.
class YamlWalk {
 public:
  explicit YamlWalk(const YamlDocument& document)
      : lines_above_(document.lines_above), bytes_left_(16 * document.text.size() + 1000) {}

  void Fill(Entry& entry, const YAML::Node& node, int depth) {
    constexpr int kDeepest = 32;
    const size_t size = 1 + (node.IsScalar() ? node.Scalar().size() : 0) + entry.key.size() / 16;
    if (depth > kDeepest || size > bytes_left_) {
      throw InputError("its lists or aliases are nested too deeply; write the numbers out");
    }
    bytes_left_ -= size;
    if (node.IsScalar()) entry.values.push_back(node.Scalar());
    if (node.IsNull()) entry.values.emplace_back();  // A gap, which is no empty list.
    for (const auto& item : node) {
      if (node.IsMap()) {
        Fill(AddChild(entry, item.first.Scalar(), item.first), item.second, depth + 1);
      } else if (item.IsMap()) {
        Fill(AddChild(entry, std::to_string(entry.children.size()), item), item, depth + 1);
      } else {
        Fill(entry, item, depth + 1);
      }
    }
  }

 private:
  Entry& AddChild(Entry& parent, const std::string& key, const YAML::Node& place) const {
    parent.children.push_back({key, lines_above_ + place.Mark().line + 1});
    return parent.children.back();
  }

  int lines_above_;
  size_t bytes_left_;
};

}  // namespace

std::vector<Entry> ReadLineEntries(std::string_view text) {
  std::vector<Entry> entries;
  LineReader lines(text);
  while (const auto line = lines.Next()) {
    const std::string_view content = Trim(line->substr(0, line->find('#')));
    const std::vector<std::string_view> words = SplitWords(content);
    if (words.empty()) continue;
    entries.push_back({std::string(content), lines.number(), {words.begin(), words.end()}});
  }
  return entries;
}

std::vector<YamlDocument> SplitYaml(std::string_view text) {
  std::vector<YamlDocument> documents;
  bool open = false;
  LineReader lines(text);
  while (auto line = lines.Next()) {
    if (line->starts_with("---") || line->starts_with("...")) {
      open = false;
      line->remove_prefix(3);
    }
    const std::string_view content = Trim(*line);
    // OpenCV's "%YAML:1.0" is no valid directive, and its JSON has comments.
    const bool blank = content.empty() || content.starts_with('#') ||
                       content.starts_with("%YAML") || content.starts_with("//");
    if (!open && blank) continue;
    if (!open) documents.push_back({"", lines.number() - 1});
    open = true;
    documents.back().text.append(blank ? "" : *line).push_back('\n');
  }
  return documents;
}

Entry ParseYaml(const YamlDocument& document) {
  Entry root;
  try {
    YamlWalk(document).Fill(root, YAML::Load(document.text), 0);
  } catch (const YAML::Exception& error) {
    const bool tabs = document.text.find("\n\t") != std::string::npos;
    const bool hard_spaces = document.text.find("\u00A0") != std::string::npos;
    throw InputError(fmt::format("line {} is not YAML ({}); {}",
                                 document.lines_above + error.mark.line + 1, Excerpt(error.msg),
                                 tabs          ? "indent with spaces, not tabs"
                                 : hard_spaces ? "replace its no-break spaces"
                                               : "correct it"));
  }
  return root;
}

}  // namespace boresight::intrinsics
