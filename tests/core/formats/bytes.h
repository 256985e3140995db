#pragma once

#include <string>

#include "core/formats/source.h"

namespace boresight {

inline Source File(const std::string& bytes, const std::string& name = "capture.dat") {
  return {name, [=] { return FileBytes{bytes}; }};
}

inline std::string Utf16(const std::string& ascii) {
  std::string wide = "\xFF\xFE";
  for (const char letter : ascii) wide += {letter, '\0'};
  return wide;
}

inline Source Message(const Payload& payload) {
  return {"message", [=] { return payload; }};
}

}  // namespace boresight
