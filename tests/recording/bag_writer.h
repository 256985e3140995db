#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "tests/recording/messages.h"

// Writes recordings quickly, for tests that need many. foreign_test.py has other libraries write
// them.
namespace boresight::test {

struct BagFormat {
  std::string name;  // A file's, whose extension gives the container.
  std::string compression = {};
  Encoding encoding = Encoding::kRos1;
  size_t chunk_bytes = 768 << 10;  // Zero for no chunks, in MCAP.
};

// Each container, with each of its compressions and encodings.
std::vector<BagFormat> AllBagFormats();

std::string Compress(std::string_view bytes, const std::string& compression);

class BagWriter {
 public:
  static std::unique_ptr<BagWriter> Open(const std::filesystem::path& folder,
                                         const BagFormat& format);

  virtual ~BagWriter() = default;
  virtual void Write(const std::string& topic, double time_s, const RosMessage& message) = 0;
  virtual void Close() = 0;
};

inline constexpr int64_t kBagEpochNs = 1'700'000'000'000'000'000;

}  // namespace boresight::test
