#pragma once

#include <cstdint>
#include <cstdio>
#include <string>

#include "boresight/v1/job.pb.h"

namespace boresight::cli {

// A bar that is redrawn in place on a terminal, and erased at the end. Elsewhere, plain lines.
class Progress {
 public:
  explicit Progress(std::FILE* stream);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  void Show(const v1::JobEvent& event);
  void ShowUpload(int64_t sent_bytes, int64_t total_bytes);

 private:
  void Draw(double fraction, const std::string& message);

  std::FILE* stream_;
  bool is_terminal_;
  std::string last_message_;
};

}  // namespace boresight::cli
