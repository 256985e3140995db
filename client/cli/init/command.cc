#include "client/cli/init/command.h"

#include <fmt/core.h>

#include "base/text.h"
#include "client/cli/files.h"
#include "client/cli/init/draft.h"
#include "client/cli/init/kinds.h"
#include "client/cli/talk.h"

namespace boresight::cli {

namespace fs = std::filesystem;

ExitStatus Init(const Arguments& arguments) {
  const fs::path path = arguments.out_file.empty() ? UsualHome(arguments.folder) / "job.yaml"
                                                   : fs::path(arguments.out_file);
  const Draft draft = DraftJob({.kind = arguments.kind,
                                .folder = arguments.folder,
                                .home = path.parent_path(),
                                .vehicle = arguments.vehicle.value_or("")});
  std::error_code absent;
  if (path != "-" && !arguments.force && fs::exists(fs::symlink_status(path, absent))) {
    throw client::Error(v1::ERROR_REASON_INVALID_REQUEST,
                        fmt::format("{} exists. Name another file with -o, or add --force.",
                                    base::Quoted(path.string())));
  }
  if (path != "-") Save(path, draft.text);
  Print(path == "-" ? draft.text : base::Printable(path.string()) + "\n");
  for (const std::string& note : draft.notes) Remark(note);
  if (path == "-") return kSuccess;
  Remark(fmt::format("{}: boresight {} {}{}",
                     draft.text.find(kBlank) == std::string::npos
                         ? "Look it over, then"
                         : fmt::format("Replace each {} in it, then", kBlank),
                     FindTargetKind(arguments.kind).evaluates ? "evaluate" : "calibrate",
                     ShellWord(path.string()), arguments.vehicle ? "" : " --vehicle NAME"));
  return kSuccess;
}

}  // namespace boresight::cli
