#include "client/cli/progress.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "base/messages.h"
#include "base/text.h"

namespace boresight::cli {
namespace {

constexpr int kBarWidth = 24;
constexpr const char* kClearLine = "\r\x1b[K";
// A line that wrapped could not be redrawn, and the terminal knows its width better than we do.
constexpr const char* kWrapOff = "\x1b[?7l";
constexpr const char* kWrapOn = "\x1b[?7h";

bool IsTerminal(std::FILE* stream) {
  const char* term = std::getenv("TERM");
  return isatty(fileno(stream)) == 1 && !(term && std::string_view(term) == "dumb");
}

}  // namespace

Progress::Progress(std::FILE* stream) : stream_(stream), is_terminal_(IsTerminal(stream)) {}

Progress::~Progress() {
  if (is_terminal_) std::fputs(kClearLine, stream_);
}

void Progress::Show(const v1::JobEvent& event) {
  // The command tells of the end itself.
  if (!base::IsFinal(event.state())) Draw(event.fraction(), base::Printable(event.message()));
}

void Progress::ShowUpload(int64_t sent_bytes, int64_t total_bytes) {
  const double total = static_cast<double>(total_bytes);
  Draw(is_terminal_ ? static_cast<double>(sent_bytes) / total : 0,
       fmt::format("Uploading {:.1f} MB", std::max(total / 1e6, 0.1)));
}

void Progress::Draw(double fraction, const std::string& message) {
  const int percent = std::clamp<int>(std::lround(100 * fraction), 0, 100);
  if (is_terminal_) {
    const std::string done(percent * kBarWidth / 100, '#');
    fmt::print(stream_, "{}{}[{:.<{}}] {:3}%  {}{}", kClearLine, kWrapOff, done, kBarWidth, percent,
               message, kWrapOn);
  } else if (message != last_message_) {
    fmt::print(stream_, "{:3}%  {}\n", percent, message);
  }
  last_message_ = message;
  std::fflush(stream_);
}

}  // namespace boresight::cli
