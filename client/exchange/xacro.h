#pragma once

#include <optional>
#include <string>
#include <vector>

#include "client/exchange/text_file.h"
#include "client/recording/xml.h"

namespace boresight::exchange {

// An element as it is written, and the file that it is in.
struct Written {
  size_t file = 0;
  recording::Element element;  // Without its children.
};

struct ExpandedJoint {
  recording::Element joint;  // With its parts, and with kUnknown for what has no value.
  Written start;
  std::optional<Written> origin = {};
  int call = 0;         // Which call of a macro made it; zero for none.
  bool certain = true;  // False under a condition that has no value.
  bool stock = false;   // True if it stands for a vendor's macro that was not found.
};

struct Expansion {
  std::vector<TextFile> files;  // The first includes the rest.
  std::vector<ExpandedJoint> joints = {};
  std::vector<std::string> notes = {};
};

// The joints of a URDF or a xacro file, with its includes and macros expanded. If it only defines
// macros, each is expanded once, with <NAME> for each parameter. Throws base::Error.
Expansion ExpandXacro(const std::filesystem::path& path);

}  // namespace boresight::exchange
