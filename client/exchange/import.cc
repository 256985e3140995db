#include "client/exchange/import.h"

#include <fmt/format.h>

#include <algorithm>

#include "base/error.h"
#include "base/messages.h"
#include "base/suggest.h"
#include "base/text.h"
#include "client/exchange/camera_infos.h"
#include "client/job_file/recorded_inputs.h"
#include "client/job_file/sensors.h"
#include "client/recording/errors.h"
#include "client/recording/mounts.h"

namespace boresight::exchange {
namespace {

using base::Quoted;

// The frames that end a branch, and that none of the sensors is in or below.
std::vector<std::string> OtherLeaves(const Source& source,
                                     const std::vector<PlacedSensor>& placed) {
  std::set<std::string> taken;
  for (const auto& [child, link] : source.frames.links()) taken.insert(link.parent);
  for (const PlacedSensor& sensor : placed) taken.insert(sensor.frame);
  std::vector<std::string> leaves;
  for (const auto& [child, link] : source.frames.links()) {
    if (!taken.contains(child) && !(link.is_offset == true && !placed.empty() &&
                                    std::ranges::count(placed, link.parent, &PlacedSensor::frame)))
      leaves.push_back(child);
  }
  return leaves;
}

std::vector<Statement> ChooseSensors(const Source& source, const ImportOptions& options,
                                     const v1::Rig& known, Imported& imported) {
  if (!options.stated.sensors.empty()) return options.stated.sensors;
  if (!options.rig_file.empty()) return ReadRigStatements(options.rig_file, imported.file);
  std::vector<Statement> sensors;
  if (source.has_legend || known.sensors().empty()) {
    for (const Statement& own : source.sensors)
      sensors.push_back({own.name, own.kind, own.frame, own.frame_from_sensor});
  } else {
    for (const v1::Sensor& sensor : known.sensors()) {
      if (!source.cameras_only || sensor.kind() == v1::SENSOR_KIND_CAMERA)
        sensors.push_back({sensor.name(), sensor.kind()});
    }
    return sensors;
  }
  // These formats mark some sensors and not others, so a list with no LiDAR is likely to be short.
  const bool marks_some = source.format == "autoware" || source.format == "apollo";
  const bool has_range = std::ranges::any_of(
      sensors, [](const Statement& sensor) { return sensor.kind != v1::SENSOR_KIND_CAMERA; });
  if (source.has_legend ||
      (source.format != "urdf" && !sensors.empty() && (has_range || !marks_some)))
    return sensors;
  if (source.frames.links().empty())
    Refuse(source.path, "it places no frames. Name a file that has the poses.");
  Refuse(source.path,
         fmt::format("it does not say which frames are sensors. Give --sensor NAME=KIND:FRAME for "
                     "each, where KIND is lidar, scanner or camera, or give a job file with --rig. "
                     "Its branches end in: {}.",
                     fmt::join(OtherLeaves(source, {}), ", ")));
}

// The first that is among the sensors; failing that, the first LiDAR, or else the first sensor.
std::string ChooseReference(const v1::Rig& rig, const std::vector<std::string>& preferred) {
  for (const std::string& name : preferred) {
    if (std::ranges::count(rig.sensors(), name, &v1::Sensor::name) > 0) return name;
  }
  const auto lidar = std::ranges::find(rig.sensors(), v1::SENSOR_KIND_LIDAR, &v1::Sensor::kind);
  return (lidar == rig.sensors().end() ? rig.sensors(0) : *lidar).name();
}

// A camera that has no lens yet takes its camera_info file, or else what the source has for it.
void AddLenses(const fs::path& path, const std::map<std::string, v1::Sensor>& offered,
               const ImportOptions& options, Imported& imported) {
  v1::Rig& rig = imported.file.rig;
  CameraInfos infos = options.lenses_beside ? CameraInfos(FolderOf(path)) : CameraInfos();
  bool all_found = true;
  for (v1::Sensor& camera : *rig.mutable_sensors()) {
    if (camera.kind() != v1::SENSOR_KIND_CAMERA) continue;
    std::optional<fs::path> file;
    if (options.intrinsics.contains(camera.name())) {
      file = options.intrinsics.at(camera.name());
    } else if (camera.lens_case() != v1::Sensor::LENS_NOT_SET) {
      continue;
    } else {
      std::vector<std::string> names = {camera.name()};
      const auto described = rig.description().sensors().find(camera.name());
      if (described != rig.description().sensors().end())
        names.insert(names.end(), {described->second.frame(), described->second.mount()});
      file = infos.Take(names);
    }
    if (file) {
      UseLensFile(*file, "", options.read.rectified, camera, imported.file.files);
      imported.notes.push_back(
          fmt::format("The lens of {} is from {}.", Quoted(camera.name()), file->string()));
      continue;
    }
    all_found = false;
    if (offered.contains(camera.name())) camera.MergeFrom(offered.at(camera.name()));
  }
  for (const fs::path& unused : all_found ? std::vector<fs::path>() : infos.Unused()) {
    imported.notes.push_back(fmt::format(
        "{} is not used, because it is named after no camera. --intrinsics gives it to one.",
        unused.string()));
  }
}

void Describe(const Source& source, const std::vector<PlacedSensor>& placed,
              const ImportOptions& options, v1::Rig& rig) {
  const std::string& anchor =
      std::ranges::find(placed, rig.reference(), &PlacedSensor::name)->frame;
  for (const PlacedSensor& sensor : placed) {
    CheckFixed(source, anchor, sensor.frame);
    const PlacedSensor& first = *std::ranges::find(placed, sensor.frame, &PlacedSensor::frame);
    if (&first == &sensor) continue;
    Refuse(source.path, fmt::format("{} and {} are both in the frame {}. Give each its own.",
                                    Quoted(first.name), Quoted(sensor.name), Quoted(sensor.frame)));
  }
  if (!options.base.empty()) CheckFixed(source, anchor, options.base);
  v1::Description& description = *rig.mutable_description();
  description.set_base(options.base.empty() ? recording::VehicleFrameOf(source.frames, anchor)
                                            : options.base);
  client::DescribeSensors(source.frames, placed, description);
  description.mutable_kit()->Assign(source.kit.begin(), source.kit.end());
  for (v1::Sensor& sensor : *rig.mutable_sensors()) {
    *sensor.mutable_nominal_rig_from_sensor() =
        description.sensors().at(sensor.name()).base_from_sensor();
  }
}

void ImportSource(Source source, const ImportOptions& options, const v1::Rig& known,
                  Imported& imported) {
  v1::Rig& rig = imported.file.rig;
  std::vector<PlacedSensor> placed;
  std::map<std::string, v1::Sensor> offered;
  for (const Statement& sensor : ChooseSensors(source, options, known, imported)) {
    placed.push_back(Place(sensor, options.stated, known.description(), source));
    v1::Sensor& added = *rig.add_sensors() = sensor.details;
    added.set_name(sensor.name);
    added.set_kind(sensor.kind);
    for (const Statement& own : source.sensors) {
      if (own.frame == placed.back().frame || (!own.frame.empty() && own.frame == sensor.frame))
        offered[sensor.name] = own.details;
    }
  }
  if (placed.empty()) Refuse(source.path, "it has none of the vehicle's sensors. Use --sensor.");
  rig.set_reference(ChooseReference(
      rig, {options.reference, rig.reference(), source.reference, known.reference()}));
  Describe(source, placed, options, rig);
  imported.notes = source.notes;
  const std::vector<std::string> others = OtherLeaves(source, placed);
  if (!others.empty() && source.format != "urdf" && options.stated.sensors.empty()) {
    imported.notes.push_back(fmt::format(
        "These frames are not imported as sensors: {}. To have one, name every sensor with "
        "--sensor.",
        fmt::join(others, ", ")));
  }
  imported.file.files.insert(imported.file.files.end(), source.uploads.begin(),
                             source.uploads.end());
  AddLenses(source.path, offered, options, imported);
  // A data set's names, or an export's, must not displace those of the vehicle's own software.
  const client::Words own = {"urdf", "autoware", "apollo", "recording", "ros2"};
  if (!known.description().sensors().empty() &&
      (source.has_legend || std::ranges::count(own, source.format) == 0))
    rig.clear_description();
}

void ImportJob(const fs::path& path, const ImportOptions& options, Imported& imported) {
  const Stated& stated = options.stated;
  if (!stated.sensors.empty() || !stated.optical.empty() || !stated.housings_m.empty() ||
      !options.rig_file.empty() || !options.base.empty()) {
    Refuse(path,
           "a job file says itself where its sensors are. Leave out the flags that say so, or give "
           "this file's --format if it is no job file.");
  }
  try {
    imported.file = client::ReadRigFile(path);
  } catch (const base::Error& error) {
    Refuse(fmt::format("{} If this is no job file, give its --format.", error.what()));
  }
  if (!options.reference.empty()) imported.file.rig.set_reference(options.reference);
  AddLenses(path, {}, options, imported);
}

}  // namespace

std::vector<Statement> ReadRigStatements(const fs::path& path, client::RigFile& rest) {
  const Field top = Field::Load(path);
  client::NamedFiles files(path.parent_path());
  std::vector<Statement> sensors;
  for (const Field& field : top.Require("sensors").Entries()) {
    const v1::Sensor details = client::ReadSensor(field, files);
    Statement& sensor =
        sensors.emplace_back(Statement{details.name(), details.kind(), "", std::nullopt, details});
    const auto nominal = field.Find("nominal");
    if (!nominal || !nominal->IsMapping() || details.has_nominal_rig_from_sensor()) continue;
    nominal->AllowKeys({"frame", "optical"});
    if (const auto frame = nominal->Find("frame"))
      sensor.frame = recording::FrameName(frame->Text());
    if (const auto optical = nominal->Find("optical"))
      sensor.frame_from_sensor = optical->Boolean() ? Transform() : recording::kLinkFromOptical;
  }
  if (const auto reference = top.Find("reference")) rest.rig.set_reference(reference->Text());
  if (const auto tolerance = top.Find("tolerance"))
    *rest.rig.mutable_tolerance() = client::ReadTolerance(*tolerance);
  rest.files = files.files();
  return sensors;
}

Imported ReadImport(const Located& located, const ImportOptions& options, const v1::Rig& known) {
  const fs::path whole = fs::weakly_canonical(fs::absolute(located.path));
  Imported imported = {
      {}, fmt::format("{} ({})", base::Printable(whole.filename().string()), located.format)};
  try {
    if (located.format == "job") {
      ImportJob(located.path, options, imported);
    } else {
      ImportSource(ReadSource(located, options.read), options, known, imported);
    }
  } catch (const recording::ReadError& error) {
    Refuse(located.path, error.what());
  }
  const client::Words names = client::NamesOf(imported.file.rig.sensors());
  options.stated.CheckNames(names);
  std::vector<std::string> named;
  if (!options.reference.empty()) named.push_back(options.reference);
  for (const auto& [camera, file] : options.intrinsics) named.push_back(camera);
  for (const std::string& name : named) {
    if (std::ranges::count(names, name) == 0) Refuse(base::DescribeUnknown("sensor", name, names));
  }
  if (const auto fault = base::FindMalformedField(imported.file.rig)) Refuse(located.path, *fault);
  return imported;
}

}  // namespace boresight::exchange
