#include "client/cli/report_command.h"

#include <fmt/format.h>

#include "base/descriptor.h"
#include "base/digest.h"
#include "base/text.h"
#include "client/cli/files.h"
#include "client/cli/talk.h"

namespace boresight::cli {
namespace {

// Up to the end of the title, which names the vehicle and the version.
std::string_view HeadOf(std::string_view html) { return html.substr(0, html.find("</title>")); }

// Letters of any script stay. Two vehicles can still come to one name, such as `van 7` and `van/7`,
// so a file that is not this same report is left alone.
std::string ReportName(const std::string& vehicle, int version, const std::string& html) {
  std::string stem = vehicle;
  for (char& c : stem) c = (c & 0x80) != 0 || base::IsPlainFileName({&c, 1}) ? c : '_';
  if (stem.starts_with('-')) stem.front() = '_';
  std::string name = fmt::format("{}-v{}.html", stem, version);
  if (!std::filesystem::is_regular_file(name) || HeadOf(base::ReadFile(name)) == HeadOf(html))
    return name;
  return fmt::format("{}-{}-v{}.html", stem, base::Sha256Of(vehicle).substr(0, 8), version);
}

}  // namespace

ExitStatus Report(const Arguments& arguments) {
  const client::Client client = Connect(arguments);
  const std::string& vehicle = *arguments.vehicle;
  const int version =
      arguments.version ? *arguments.version : client.GetActiveCalibration(vehicle).version();
  const std::string html = client.DownloadReport(vehicle, version);
  const std::string path =
      arguments.out_file.empty() ? ReportName(vehicle, version, html) : arguments.out_file;
  if (path != "-") Save(path, html);
  Print(path == "-" ? html : base::Printable(path) + "\n");
  return kSuccess;
}

}  // namespace boresight::cli
