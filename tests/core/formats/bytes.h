#pragma once

#include <string>

#include "core/formats/source.h"

namespace boresight {

inline Source File(const std::string& bytes, const std::string& name = "capture.dat") {
  return {name, [=] { return FileBytes{bytes}; }};
}

inline Source Message(const Payload& payload) {
  return {"message", [=] { return payload; }};
}

}  // namespace boresight
