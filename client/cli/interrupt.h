#pragma once

#include <stop_token>
#include <thread>

namespace boresight::cli {

// While one exists, the first SIGINT or SIGTERM requests a stop instead of ending the program. A
// second one ends it as usual. There may be only one at a time.
class Interrupt {
 public:
  Interrupt();
  ~Interrupt();

  std::stop_token token() const { return source_.get_token(); }

 private:
  std::stop_source source_;
  std::thread relay_;
};

}  // namespace boresight::cli
