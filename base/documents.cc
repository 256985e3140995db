#include "base/documents.h"

#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/mark.h>
#include <yaml-cpp/parser.h>

#include <map>
#include <sstream>
#include <vector>

namespace boresight::base {
namespace {

using YAML::anchor_t;
using YAML::Mark;
using Style = YAML::EmitterStyle::value;

struct DocumentStart : YAML::EventHandler {
  void OnDocumentStart(const Mark& mark) override { line = mark.line + 1; }
  void OnDocumentEnd() override {}
  void OnNull(const Mark&, anchor_t) override {}
  void OnAlias(const Mark&, anchor_t) override {}
  void OnScalar(const Mark&, const std::string&, anchor_t, const std::string&) override {}
  void OnSequenceStart(const Mark&, const std::string&, anchor_t, Style) override {}
  void OnSequenceEnd() override {}
  void OnMapStart(const Mark&, const std::string&, anchor_t, Style) override {}
  void OnMapEnd() override {}

  int line = 0;
};

// Sizes are in bytes, with a few more for each value.
struct AliasCounter : DocumentStart {
  static constexpr size_t kValueBytes = 16;
  static constexpr size_t kMostRepeatedBytes = 16 << 20;

  void OnNull(const Mark&, anchor_t anchor) override { Add(anchor, kValueBytes); }
  void OnScalar(const Mark&, const std::string&, anchor_t anchor,
                const std::string& text) override {
    Add(anchor, kValueBytes + text.size());
  }
  void OnAlias(const Mark& mark, anchor_t anchor) override {
    if (overflow_line) return;
    // An anchor that has no size yet is still open, so the alias is inside itself.
    const size_t size = sizes.contains(anchor) ? sizes[anchor] : kMostRepeatedBytes + 1;
    Add(YAML::NullAnchor, size);
    repeated += size;
    if (repeated > kMostRepeatedBytes) overflow_line = mark.line + 1;
  }
  void OnSequenceStart(const Mark&, const std::string&, anchor_t anchor, Style) override {
    open.emplace_back(anchor, kValueBytes);
  }
  void OnMapStart(const Mark&, const std::string&, anchor_t anchor, Style) override {
    open.emplace_back(anchor, kValueBytes);
  }
  void OnSequenceEnd() override { OnMapEnd(); }
  void OnMapEnd() override {
    const auto [anchor, size] = open.back();
    open.pop_back();
    Add(anchor, size);
  }

  void Add(anchor_t anchor, size_t size) {
    sizes[anchor] = size;
    if (!open.empty()) open.back().second += size;
  }

  std::vector<std::pair<anchor_t, size_t>> open;
  std::map<anchor_t, size_t> sizes;
  size_t repeated = 0;
  std::optional<int> overflow_line;
};

}  // namespace

std::optional<int> AliasOverflowLine(const std::string& text) {
  std::istringstream stream(text);
  AliasCounter counter;
  YAML::Parser(stream).HandleNextDocument(counter);
  return counter.overflow_line;
}

// YAML::LoadAll would be shorter, but a stray comma makes it find empty documents without end.
std::optional<int> SecondDocumentLine(const std::string& text) {
  std::istringstream stream(text);
  YAML::Parser parser(stream);
  DocumentStart start;
  parser.HandleNextDocument(start);
  return parser.HandleNextDocument(start) ? std::optional(start.line) : std::nullopt;
}

}  // namespace boresight::base
