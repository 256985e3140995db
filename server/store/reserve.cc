#include "server/store/reserve.h"

#include <fcntl.h>
#include <fmt/core.h>

#include <algorithm>

#include "base/descriptor.h"

namespace boresight::server {
namespace {

constexpr const char* kReserveFile = "reserve";
constexpr uintmax_t kReserveBytes = 8 << 20;
constexpr uintmax_t kFullBelowBytes = 512 << 10;

// The greatest number there is, if the disk cannot be asked.
uintmax_t FreeBytesAt(const std::filesystem::path& dir) {
  std::error_code unknown;
  return std::filesystem::space(dir, unknown).available;
}

}  // namespace

void KeepReserve(const std::filesystem::path& data_dir) {
  const std::filesystem::path path = data_dir / kReserveFile;
  const uintmax_t size = std::min(kReserveBytes, FreeBytesAt(data_dir) / 4);
  std::error_code absent;
  const uintmax_t held = std::filesystem::file_size(path, absent);
  if (size < kFullBelowBytes || (!absent && held >= size)) return;
  // Without it the store works as well, so a failure is left for the next call.
  const base::Descriptor file(open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0600));
  if (file.get() >= 0) posix_fallocate(file.get(), 0, static_cast<off_t>(size));
}

void ReleaseReserveIfFull(const std::filesystem::path& data_dir) {
  std::error_code absent;
  if (FreeBytesAt(data_dir) < kFullBelowBytes)
    std::filesystem::remove(data_dir / kReserveFile, absent);
}

std::string ExplainFault(const std::filesystem::path& data_dir, const std::exception& fault) {
  const uintmax_t free_bytes = FreeBytesAt(data_dir);
  if (free_bytes >= kFullBelowBytes) return fault.what();
  return fmt::format(
      "its disk is full, with {} KiB free ({}). Free a few megabytes on it, then run "
      "`boresight-server prune`.",
      free_bytes >> 10, fault.what());
}

}  // namespace boresight::server
