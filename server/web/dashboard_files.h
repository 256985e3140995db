#pragma once

#include <span>
#include <string_view>

namespace boresight::server {

struct EmbeddedFile {
  std::string_view path;
  std::string_view sha256;
  std::string_view bytes;
};

// The files of server/web/dashboard, by their paths in it. cmake/Embed.cmake writes the definition.
std::span<const EmbeddedFile> DashboardFiles();

}  // namespace boresight::server
