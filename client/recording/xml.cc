// Expat reads UTF-8, UTF-16 and Latin-1 as XML marks them, and fetches no external entity.

#include "client/recording/xml.h"

#include <expat.h>
#include <fmt/core.h>

#include <memory>

#include "client/recording/errors.h"

namespace boresight::recording {

void Element::Fail(std::string_view fault) const {
  throw ReadError(fmt::format("line {}: {}", line, fault));
}

const std::string& Element::Require(const std::string& key) const {
  const auto found = attributes.find(key);
  if (found == attributes.end()) Fail(fmt::format("<{}> has no '{}'. Add it.", name, key));
  return found->second;
}

Element ParseXml(std::string_view bytes, const char* encoding) {
  constexpr int kMostDepth = 32;
  struct State {
    std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser;
    std::vector<Element> open = std::vector<Element>(1);  // The first is the document.
    int depth = 0;
    size_t skipped = 0;
  } state = {{XML_ParserCreate(encoding), XML_ParserFree}};
  XML_Parser parser = state.parser.get();
  if (parser == nullptr) throw std::bad_alloc();
  XML_SetUserData(parser, &state);
  XML_SetElementHandler(
      parser,
      [](void* data, const char* name, const char** attributes) {
        State& state = *static_cast<State*>(data);
        if (++state.depth > kMostDepth) return;
        XML_Parser parser = state.parser.get();
        Element element = {name,
                           {},
                           XML_GetCurrentLineNumber(parser),
                           state.skipped + XML_GetCurrentByteIndex(parser),
                           static_cast<size_t>(XML_GetCurrentByteCount(parser))};
        for (; *attributes != nullptr; attributes += 2)
          element.attributes[attributes[0]] = attributes[1];
        state.open.push_back(std::move(element));
      },
      [](void* data, const char*) {
        State& state = *static_cast<State*>(data);
        if (state.depth-- > kMostDepth) return;
        state.open.rbegin()[1].children.push_back(std::move(state.open.back()));
        state.open.pop_back();
      });
  // ROS lets blank lines stand before the declaration, which XML does not.
  const size_t start = bytes.find_first_not_of(" \t\r\n");
  if (start != std::string_view::npos && bytes.substr(start).starts_with("<?xml"))
    bytes.remove_prefix(state.skipped = start);
  if (XML_Parse(parser, bytes.data(), static_cast<int>(bytes.size()), XML_TRUE) != XML_STATUS_OK) {
    throw ReadError(fmt::format("line {} is not XML ({}). Correct it, and save the file as UTF-8.",
                                XML_GetCurrentLineNumber(parser),
                                XML_ErrorString(XML_GetErrorCode(parser))));
  }
  return std::move(state.open.at(0).children.at(0));
}

}  // namespace boresight::recording
