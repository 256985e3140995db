// XML as a tree of entries.

#include <expat.h>
#include <fmt/format.h>
#include <utf8.h>

#include <algorithm>
#include <memory>

#include "core/formats/intrinsics/entry.h"
#include "core/formats/text.h"
#include "core/sensors/input_error.h"

namespace boresight::intrinsics {
namespace {

// The length of the comment, declaration or directive that starts the text, or zero if none does.
size_t RemarkLength(std::string_view text) {
  if (!text.starts_with("<!") && !text.starts_with("<?")) return 0;
  const std::string_view close = text.starts_with("<!--") ? "-->" : text[1] == '?' ? "?>" : ">";
  const size_t end = text.find(close, 2);
  return end == std::string_view::npos ? text.size() : end + close.size();
}

bool StartsWithReference(std::string_view text) {
  return std::ranges::any_of(Keys{"&#", "&amp;", "&apos;", "&gt;", "&lt;", "&quot;"},
                             [&](std::string_view start) { return text.starts_with(start); });
}

// Calibration files are edited by hand, and often break XML's rules where no number is at stake:
// with a row of hyphens in a comment, a misplaced declaration or a bare ampersand. This removes
// such faults and keeps every line's number. It also leaves no entity that could be expanded.
std::string WithoutHarmlessFaults(std::string_view text) {
  std::string mended;
  while (!text.empty()) {
    size_t length = 1;
    if (text.starts_with("<![CDATA[")) {
      length = std::min(text.find("]]>"), text.size());
      mended += text.substr(0, length);
    } else if (const size_t remark_length = RemarkLength(text); remark_length > 0) {
      length = remark_length;
      for (const char c : text.substr(0, length)) mended += c == '\n' ? '\n' : ' ';
    } else if (text[0] == '&' && !StartsWithReference(text)) {
      mended += "&amp;";
    } else {
      mended += text[0];
    }
    text.remove_prefix(length);
  }
  return mended;
}

class XmlReader {
 public:
  // OpenCV writes dates in the system's encoding and does not declare it. Latin-1 takes any bytes.
  explicit XmlReader(std::string xml)
      : xml_(std::move(xml)),
        parser_(XML_ParserCreate(utf8::is_valid(xml_.begin(), xml_.end()) ? "UTF-8" : "ISO-8859-1"),
                XML_ParserFree) {
    if (!parser_) throw std::bad_alloc();
  }

  // Whatever follows the first top-level element is ignored.
  Entry Read() {
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(
        parser_.get(),
        [](void* self, const char* name, const char**) {
          static_cast<XmlReader*>(self)->Open(name);
        },
        [](void* self, const char*) { static_cast<XmlReader*>(self)->Close(); });
    XML_SetCharacterDataHandler(parser_.get(), [](void* self, const char* text, int length) {
      static_cast<XmlReader*>(self)->text_.append(text, length);
    });
    XML_Parse(parser_.get(), xml_.data(), static_cast<int>(xml_.size()), XML_TRUE);
    if (open_.front().children.empty())
      throw InputError(
          fmt::format("line {} is not XML; correct it, or copy the file again", Line()));
    return std::move(open_.front().children.front());
  }

 private:
  int Line() const { return static_cast<int>(XML_GetCurrentLineNumber(parser_.get())); }

  void Open(const char* name) {
    // The tree is searched and destroyed by recursion, so its depth must be bounded.
    constexpr size_t kDeepest = 100;
    TakeText();
    open_.push_back({name, Line()});
    if (open_.size() > kDeepest) XML_StopParser(parser_.get(), /*resumable=*/XML_FALSE);
  }

  void Close() {
    TakeText();
    Entry closed = std::move(open_.back());
    open_.pop_back();
    open_.back().children.push_back(std::move(closed));
  }

  // Text in quotation marks is one value, and other text is a value for each word.
  void TakeText() {
    std::vector<std::string>& values = open_.back().values;
    const std::string_view text = Trim(text_);
    if (text.size() > 1 && text.starts_with('"') && text.ends_with('"')) {
      values.emplace_back(text.substr(1, text.size() - 2));
    } else {
      for (const std::string_view word : SplitWords(text)) values.emplace_back(word);
    }
    text_.clear();
  }

  std::string xml_;
  std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser_;
  std::vector<Entry> open_ = {Entry()};  // The document, and then the elements not yet closed.
  std::string text_;                     // Since the last tag. Expat delivers it in pieces.
};

}  // namespace

Entry ParseXml(std::string_view text) {
  Entry root = XmlReader(WithoutHarmlessFaults(text)).Read();
  root.key.clear();
  return root;
}

}  // namespace boresight::intrinsics
