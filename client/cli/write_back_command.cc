#include "client/cli/write_back_command.h"

#include <fmt/core.h>

#include "base/standing.h"
#include "base/text.h"
#include "client/cli/exchange_flags.h"
#include "client/cli/files.h"
#include "client/cli/pictures.h"
#include "client/cli/talk.h"
#include "client/exchange/import.h"
#include "client/exchange/write_back.h"

namespace boresight::cli {
namespace {

exchange::Source ReadDescription(const Arguments& arguments) {
  exchange::Located located = exchange::Locate(arguments.file, arguments.format);
  if (located.format != "urdf" && located.format != "autoware") {
    exchange::Refuse(
        located.path,
        "--into rewrites a URDF, a xacro file or an Autoware kit. If this is one, give "
        "--format urdf or --format autoware. If not, export without --into.");
  }
  return exchange::ReadSource(located, {});
}

// A description has poses only.
void NoteWhatIsLeftOut(const v1::Calibration& calibration, std::vector<std::string>& notes) {
  bool has_lens = false;
  for (const auto& [name, sensor] : calibration.sensors()) {
    has_lens = has_lens || sensor.has_intrinsics();
    if (!sensor.has_range_offset_m()) continue;
    notes.push_back(fmt::format(
        "{} has a range offset of {:+.4f} m. Its pose holds once that is taken from every range.",
        base::Quoted(name), sensor.range_offset_m()));
  }
  if (has_lens) {
    notes.emplace_back(
        "The poses hold only with this version's intrinsics, which --format camera_info writes.");
  }
}

}  // namespace

ExitStatus ExportInto(const Arguments& arguments) {
  exchange::WriteBackOptions options = {StatedByFlags(arguments),
                                        BySensor(arguments.joints, "--joint SENSOR=JOINT")};
  client::RigFile unused;
  if (!arguments.rig_file.empty())
    options.stated.sensors = exchange::ReadRigStatements(arguments.rig_file, unused);
  exchange::Source source = ReadDescription(arguments);
  const client::Client client = Connect(arguments);
  const std::string& vehicle = *arguments.vehicle;
  const v1::Calibration calibration = arguments.version
                                          ? client.GetCalibration(vehicle, *arguments.version)
                                          : client.GetActiveCalibration(vehicle);
  v1::Description description = FetchKnownRig(client, vehicle).description();
  if (description.sensors().empty()) description = calibration.provenance().description();
  exchange::Rewritten rewritten =
      exchange::WriteBack(std::move(source), calibration, description, options);
  NoteWhatIsLeftOut(calibration, rewritten.notes);

  const std::filesystem::path out = arguments.out_dir;
  for (const exchange::RewrittenFile& file : rewritten.files) {
    std::error_code absent;
    if (!arguments.force && std::filesystem::equivalent(file.original, out / file.name, absent))
      exchange::Refuse(file.original,
                       "--out would replace it. Name another folder, or add --force.");
  }
  v1::ExportCalibrationResponse response;
  response.set_version(calibration.version());
  *response.mutable_standing() = client.GetStanding(vehicle, calibration.version());
  std::string paths;
  for (const exchange::RewrittenFile& file : rewritten.files) {
    PreparePictureFolder((out / file.name).parent_path());
    Save(out / file.name, file.bytes);
    response.add_files()->set_name(base::Printable(file.name.string()));
    paths += base::Printable((out / file.name).string()) + "\n";
  }
  for (const std::string& note : rewritten.notes) response.add_notes(base::Printable(note));
  Answer(arguments, response, paths);
  for (const std::string& note : rewritten.notes) Remark("Note: " + note);
  if (!base::IsSound(response.standing())) Remark("Warning: " + response.standing().summary());
  return kSuccess;
}

}  // namespace boresight::cli
