#include "client/cli/import_command.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/digest.h"
#include "base/standing.h"
#include "base/text.h"
#include "client/cli/columns.h"
#include "client/cli/exchange_flags.h"
#include "client/cli/result_table.h"
#include "client/cli/talk.h"
#include "client/exchange/import.h"

namespace boresight::cli {
namespace {

std::array<int, 2> ParseImageSize(const std::string& text) {
  const size_t x = std::min(text.find('x'), text.size() - 1);
  std::array<int, 2> size = {};
  for (const size_t i : {0, 1}) {
    const double pixels =
        exchange::NumberIn(i == 0 ? text.substr(0, x) : text.substr(x + 1)).value_or(0);
    if (text[x] != 'x' || pixels < 1 || pixels > 1e6 || pixels != std::round(pixels)) {
      throw client::Error(v1::ERROR_REASON_INVALID_REQUEST,
                          fmt::format("--image-size is {}. Give WIDTHxHEIGHT, such as 1600x900.",
                                      base::Quoted(text)));
    }
    size[i] = static_cast<int>(pixels);
  }
  return size;
}

exchange::ImportOptions ImportOptionsOf(const Arguments& arguments) {
  exchange::ImportOptions options = {.read = {.rectified = arguments.rectified},
                                     .stated = StatedByFlags(arguments),
                                     .rig_file = arguments.rig_file,
                                     .reference = arguments.reference,
                                     .base = arguments.frame};
  if (!arguments.topic.empty()) options.read.topic = arguments.topic;
  if (!arguments.image_size.empty()) options.read.image_size = ParseImageSize(arguments.image_size);
  for (const auto& [name, file] : BySensor(arguments.intrinsics, "--intrinsics CAMERA=FILE"))
    options.intrinsics[name] = file;
  return options;
}

// Empty unless it is a job file that names its vehicle.
std::string VehicleNamedIn(const exchange::Located& located) {
  if (located.format != "job") return "";
  const auto named = client::Field::Load(located.path).Find("vehicle");
  return named ? named->Text() : "";
}

// `about` goes before each note.
v1::ImportCalibrationResponse ImportOne(const client::Client& client,
                                        const exchange::Located& located,
                                        const exchange::ImportOptions& options,
                                        v1::ImportCalibrationRequest request,
                                        const std::string& about) {
  const std::string vehicle = request.rig().vehicle();
  exchange::Imported imported = exchange::ReadImport(
      located, options, located.format == "job" ? v1::Rig() : FetchKnownRig(client, vehicle));
  for (const std::string& note : imported.notes) Remark(about + note);
  imported.file.rig.set_vehicle(vehicle);
  *request.mutable_rig() = imported.file.rig;
  request.set_source(imported.source);
  client.Upload(imported.file.files);
  return client.Import(request);
}

v1::ImportCalibrationRequest RequestFor(const Arguments& arguments, const std::string& vehicle) {
  v1::ImportCalibrationRequest request;
  request.mutable_rig()->set_vehicle(vehicle);
  request.set_reason(arguments.reason);
  request.set_request_id(arguments.request_id);
  request.set_no_activate(arguments.no_activate);
  return request;
}

struct FleetEntry {
  v1::ImportOutcome outcome;
  exchange::Located located = {};
  bool shares_folder = false;
};

// Names every vehicle before any is imported, so that none is imported from the wrong one of two.
std::vector<FleetEntry> ListFleet(const std::vector<std::filesystem::path>& paths,
                                  const std::string& format) {
  std::vector<FleetEntry> fleet;
  std::map<std::string, int> uses;
  for (const std::filesystem::path& path : paths) {
    FleetEntry& entry = fleet.emplace_back();
    entry.shares_folder = !std::filesystem::is_directory(path);
    std::filesystem::path name = entry.shares_folder ? path.stem() : path.filename();
    if (entry.shares_folder && name.extension() == ".urdf") name = name.stem();
    entry.outcome.set_vehicle(base::Printable(name.string()));
    entry.outcome.set_path(base::Printable(path.string()));
    try {
      entry.located = exchange::Locate(path, format);
      const std::string named = VehicleNamedIn(entry.located);
      if (!named.empty()) entry.outcome.set_vehicle(named);
      ++uses[entry.outcome.vehicle()];
    } catch (const std::runtime_error& error) {
      entry.outcome.set_error(base::Printable(error.what()));
    }
  }
  for (FleetEntry& entry : fleet) {
    if (!entry.outcome.error().empty() || uses[entry.outcome.vehicle()] == 1) continue;
    entry.outcome.set_error(fmt::format(
        "{}: another file or folder is for the same vehicle. Keep one.", entry.outcome.path()));
  }
  return fleet;
}

std::string OutcomesTable(const v1::ImportOutcomes& outcomes) {
  std::vector<Row> rows = {{"VEHICLE", "OUTCOME"}};
  int imported = 0;
  for (const v1::ImportOutcome& outcome : outcomes.vehicles()) {
    imported += outcome.has_calibration() ? 1 : 0;
    rows.push_back({outcome.vehicle(), outcome.has_calibration()
                                           ? fmt::format("version {}, with {} sensors",
                                                         outcome.calibration().version(),
                                                         outcome.calibration().sensors_size())
                                           : "NOT IMPORTED: " + outcome.error()});
  }
  return Columns(rows) +
         fmt::format("Imported {} of {} vehicles.\n", imported, outcomes.vehicles_size());
}

ExitStatus ImportFleet(const Arguments& arguments, const std::vector<std::filesystem::path>& paths,
                       exchange::ImportOptions options) {
  if (!options.intrinsics.empty()) {
    throw client::Error(v1::ERROR_REASON_INVALID_REQUEST,
                        "--intrinsics would give every vehicle one lens. Put each vehicle's "
                        "camera_info files in its own folder.");
  }
  const client::Client client = Connect(arguments);
  v1::ImportOutcomes outcomes;
  ExitStatus status = kSuccess;
  for (FleetEntry& entry : ListFleet(paths, arguments.format)) {
    v1::ImportOutcome& outcome = *outcomes.add_vehicles() = entry.outcome;
    if (status == kUnreachable && outcome.error().empty())
      outcome.set_error("It was not tried, because the server cannot be reached.");
    try {
      if (outcome.error().empty()) {
        v1::ImportCalibrationRequest request = RequestFor(arguments, outcome.vehicle());
        if (!arguments.request_id.empty())
          request.set_request_id(base::Sha256Of(arguments.request_id + "\n" + outcome.vehicle()));
        options.lenses_beside = !entry.shares_folder;
        *outcome.mutable_calibration() =
            ImportOne(client, entry.located, options, request, outcome.vehicle() + ": ")
                .calibration();
      }
    } catch (const client::Error& error) {
      outcome.set_error(error.what());
      if (error.reason() == v1::ERROR_REASON_UNAVAILABLE) status = kUnreachable;
    } catch (const std::runtime_error& error) {
      outcome.set_error(base::Printable(error.what()));
    }
    if (status == kSuccess && !outcome.error().empty()) status = kBadInput;
  }
  Answer(arguments, outcomes, OutcomesTable(outcomes));
  return status;
}

}  // namespace

ExitStatus Import(const Arguments& arguments) {
  const exchange::ImportOptions options = ImportOptionsOf(arguments);
  if (!arguments.vehicle) {
    const auto paths = exchange::VehiclesIn(arguments.file, arguments.format);
    if (!paths.empty()) return ImportFleet(arguments, paths, options);
  }
  const exchange::Located located = exchange::Locate(arguments.file, arguments.format);
  const std::string vehicle = arguments.vehicle ? *arguments.vehicle : VehicleNamedIn(located);
  if (vehicle.empty()) exchange::Refuse(arguments.file, "no vehicle is named. Use --vehicle.");
  const v1::ImportCalibrationResponse response =
      ImportOne(Connect(arguments), located, options, RequestFor(arguments, vehicle), "Note: ");
  Answer(arguments, response.calibration(),
         ResultTable(response.calibration(), response.standing()));
  if (arguments.json && !base::IsSound(response.standing())) Remark(response.standing().summary());
  return kSuccess;
}

}  // namespace boresight::cli
