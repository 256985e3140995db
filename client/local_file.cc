#include "client/local_file.h"

#include <fmt/core.h>
#include <unistd.h>

#include "base/descriptor.h"
#include "base/digest.h"
#include "base/error.h"
#include "base/text.h"

namespace boresight::client {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void RefuseFile(const fs::path& path, std::string_view fault) {
  throw base::Error(v1::ERROR_REASON_INVALID_INPUT,
                    fmt::format("{} {}", base::Quoted(path.string()), fault));
}

}  // namespace

void CheckReadable(const fs::path& path) {
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (status.type() == fs::file_type::not_found)
    RefuseFile(path, "does not exist. Check the path.");
  if (!error && access(path.c_str(), R_OK) != 0) error.assign(errno, std::generic_category());
  if (error) {
    RefuseFile(path, fmt::format("cannot be read ({}). Check its permissions.", error.message()));
  }
  if (fs::is_directory(status)) RefuseFile(path, "is a folder. Name a file in it.");
  if (!fs::is_regular_file(status))
    RefuseFile(path, "is a pipe or a device. Save it as a file first.");
  if (fs::file_size(path, error) == 0) RefuseFile(path, "is empty. Record or copy it again.");
}

LocalFile DescribeFile(const fs::path& path, const std::string& name) {
  CheckReadable(path);
  LocalFile file = {path, 0, {}};
  base::Sha256 hash;
  try {
    base::ReadChunks(path, [&](std::string_view chunk) {
      hash.Add(chunk);
      file.size_bytes += std::ssize(chunk);
      return true;
    });
  } catch (const std::system_error& error) {
    RefuseFile(path, fmt::format("cannot be read ({}). Copy it again.", error.code().message()));
  }
  file.input.set_sha256(hash.Finish());
  file.input.set_type(v1::INPUT_TYPE_FILE);
  file.input.set_name(base::Printable(name));  // A path is any bytes, and a name must be UTF-8.
  return file;
}

}  // namespace boresight::client
