#include "client/cli/init/draft.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <utility>

#include "base/error.h"
#include "base/text.h"
#include "client/cli/init/kinds.h"
#include "client/cli/init/layout.h"
#include "client/cli/init/names.h"
#include "client/cli/init/topics.h"
#include "client/recording/recording.h"

namespace boresight::cli {
namespace {

namespace fs = std::filesystem;

std::string YamlText(const std::string& text) {
  const auto is_plain = [](unsigned char c) {
    return std::isalnum(c) != 0 || c == '_' || c == '-' || c == '.' || c == '/';
  };
  if (std::ranges::all_of(text, is_plain) && !text.starts_with('-') && Lowercase(text) != "null")
    return text;
  std::string quoted = "'";
  for (const char c : text) quoted.append(c == '\'' ? 2 : 1, c);
  return quoted + "'";
}

// From the job file to the captures, with a slash at its end; or empty.
std::string WayTo(const fs::path& folder, const fs::path& home) {
  if (folder.empty()) return "";
  const std::string way = fs::proximate(folder, home.empty() ? "." : home);
  if (base::Printable(way) != way) {
    throw base::Error(v1::ERROR_REASON_INVALID_REQUEST,
                      fmt::format("a job file cannot hold the path {}. Put it in that folder.",
                                  base::Quoted(way)));
  }
  return way == "." ? "" : way + "/";
}

class Writer {
 public:
  Writer(const TargetKind& kind, const Survey& survey, Layout layout, std::string way)
      : kind_(kind), survey_(survey), layout_(std::move(layout)), way_(std::move(way)) {
    const auto is_camera = [](const GuessedSensor& sensor) { return sensor.kind == kCamera; };
    std::vector<GuessedSensor>& sensors = layout_.sensors;
    if (sensors.size() >= 2) return;
    const std::string range(kind.range_sensor);
    if (std::ranges::all_of(sensors, is_camera))
      sensors.insert(sensors.begin(), {Unused(range), range});
    if (sensors.size() < 2 && kind.needs_camera) {
      sensors.push_back(
          {Unused(kCamera), kCamera, survey.intrinsics.size() == 1 ? survey.intrinsics[0] : ""});
    }
  }

  std::string Text(const std::string& vehicle) const {
    return fmt::format(
               "# Give every value that is marked to be filled in, then: boresight {} THIS_FILE\n"
               "# Paths are relative to this file.\n\n",
               kind_.evaluates ? "evaluate" : "calibrate") +
           (vehicle.empty() ? "# vehicle: NAME  # Required: here, or as --vehicle.\n"
                            : "vehicle: " + YamlText(vehicle) + "\n") +
           (kind_.evaluates ? "" : Options()) + Sensors() + Targets() + Shots();
  }

 private:
  std::string Unused(const std::string& name) const {
    return std::ranges::count(layout_.sensors, name, &GuessedSensor::name) == 0 ? name
                                                                                : name + "_2";
  }

  std::string Path(const Source& source) const {
    if (source.text.empty()) return std::string(kBlank);
    return YamlText((source.is_pattern ? EscapePattern(way_) : way_) + source.text);
  }

  std::string Choices(const std::string& what, const std::vector<std::string>& paths) const {
    std::string text = paths.empty() ? "" : "  # These look like " + what + ":\n";
    for (const std::string& path : paths) text += "  #   " + Path({path}) + "\n";
    return text;
  }

  std::string Options() const {
    return fmt::format(
        "\n# Poses are given in this sensor's frame.\nreference: {}\n\n"
        "# To pass, every sensor must be known this well, at 95% confidence. These are the "
        "defaults.\n"
        "# tolerance: {{translation_m: 0.03, rotation_deg: 0.5}}\n",
        YamlText(layout_.sensors[0].name));
  }

  std::string Sensors() const {
    std::string text = kind_.evaluates
                           ? "\n# Their names must be those of the stored calibration.\nsensors:\n"
                           : "\n# Keep their names the same from one job to the next.\nsensors:\n";
    bool explained = false;
    bool lacks_lens = false;
    for (const GuessedSensor& sensor : layout_.sensors) {
      text += fmt::format("  {}:\n    kind: {}{}\n", YamlText(sensor.name), sensor.kind,
                          sensor.kind == kCamera  ? ""
                          : sensor.kind == kLidar ? "  # Or scanner, if it sweeps one plane."
                                                  : "  # Or lidar, if it has three dimensions.");
      if (sensor.is_in_vehicle_frame) {
        text +=
            "    # Its points are in the vehicle's frame. Name its own, or give origin_m: [X, Y, "
            "Z].\n"
            "    # origin_frame: FRAME\n";
      }
      if (kind_.targets.empty() && sensor.kind != kLidar) {
        text +=
            "    # With no target it needs a rough mounting, unless the vehicle is calibrated:\n"
            "    # nominal: {xyz_m: [X, Y, Z], rpy_deg: [ROLL, PITCH, YAW]}\n";
      }
      if (sensor.kind != kCamera || kind_.evaluates) continue;
      if (!sensor.intrinsics_topic.empty()) {
        text += "    intrinsics: {topic: " + YamlText(sensor.intrinsics_topic) + "}\n";
        continue;
      }
      text += "    intrinsics: " + Path({sensor.intrinsics}) + "\n";
      if (!sensor.intrinsics.empty()) continue;
      lacks_lens = true;
      if (std::exchange(explained, true)) continue;
      text +=
          "    # That is a calibration file, such as ROS's camera_info, or the numbers:\n"
          "    #   {model: pinhole, width: W, height: H, fx: FX, fy: FY, cx: CX, cy: CY,\n"
          "    #    distortion: [K1, K2, P1, P2, K3]}\n";
      if (!layout_.recording.empty()) text += "    # Or a CameraInfo: {topic: TOPIC}\n";
      if (kind_.can_estimate_intrinsics)
        text += "    # With only width and height, they are estimated.\n";
    }
    return text + (lacks_lens ? Choices("intrinsics", survey_.intrinsics) : "");
  }

  std::string Targets() const {
    if (kind_.targets.empty()) return "";
    const std::vector<std::string>& tables = survey_.tables;
    return "\ntargets:\n" +
           fmt::format(fmt::runtime(kind_.targets),
                       fmt::arg("table", Path({tables.size() == 1 ? tables[0] : ""})),
                       fmt::arg("between", YamlText(layout_.sensors.front().name) + ", " +
                                               YamlText(layout_.sensors.back().name))) +
           (tables.size() > 1 ? Choices("tables", tables) : "");
  }

  // A sensor that no file was found for gets a blank in each.
  std::string Captures(const Sources& sources, std::string indent) const {
    std::string text;
    for (const GuessedSensor& sensor : layout_.sensors) {
      const auto has_it = [&](const Sources& shot) { return shot.contains(sensor.name); };
      if (!has_it(sources) && std::ranges::any_of(layout_.shots, has_it)) continue;
      text += indent + YamlText(sensor.name) + ": " +
              Path(has_it(sources) ? sources.at(sensor.name) : Source()) + "\n";
      std::ranges::replace(indent, '-', ' ');
    }
    return text;
  }

  std::string Recording() const {
    std::string text =
        kind_.targets.empty()
            ? "# The shots are picked from the drive, at stops if there are enough.\n"
            : "# Each moment in which the scene stood still makes a shot.\n";
    text += "recording:\n  file: " + Path({layout_.recording}) + "\n  topics:\n";
    for (const GuessedSensor& sensor : layout_.sensors) {
      text += fmt::format("    {}: {}\n", YamlText(sensor.name),
                          sensor.topic.empty() ? std::string(kBlank) : YamlText(sensor.topic));
    }
    if (layout_.has_static_transforms && !kind_.evaluates) {
      text +=
          "\n# If the recorded mountings are good to 0.2 m and 5 degrees, let them guide the "
          "search:\n# nominals: {topic: /tf_static}\n";
    }
    return text;
  }

  std::string Shots() const {
    if (kind_.shots.empty()) return "";
    std::string text = fmt::format("\n# {}\n", kind_.shots);
    if (!kind_.targets.empty()) {
      text += "# Within a shot nothing may move, and between shots only the targets.\n";
    } else if (layout_.recording.empty()) {
      text += "# If the vehicle was under way in any of them, say so:\n# moving: true\n";
    }
    if (!layout_.recording.empty()) return text + Recording();
    if (!layout_.sequence.empty()) {
      return text +
             "# Files with the same number, or the nearest timestamps, make a shot.\nsequence:\n" +
             Captures(layout_.sequence, "  ");
    }
    text += "# A pattern such as 'roof-*.pcd' gives a LiDAR several frames of one scene.\nshots:\n";
    for (const Sources& shot : layout_.shots) text += Captures(shot, "  - ");
    return layout_.shots.empty() ? text + Captures({}, "  - ") : text;
  }

  const TargetKind& kind_;
  const Survey& survey_;
  Layout layout_;
  std::string way_;
};

std::string Summary(const Layout& layout, const fs::path& folder) {
  if (layout.sensors.empty())
    return fmt::format("There are no clouds or images in {}.", base::Quoted(folder.string()));
  std::vector<std::string> sensors;
  for (const GuessedSensor& sensor : layout.sensors)
    sensors.push_back(fmt::format("{} ({})", sensor.name, sensor.kind));
  if (!layout.recording.empty()) {
    return fmt::format("Found a recording of {}. Remove any that you do not want to calibrate.",
                       fmt::join(sensors, ", "));
  }
  const size_t shots = layout.shots.size();
  return fmt::format("Found {} of {}. This is a guess from the files' names, so check it.",
                     !layout.sequence.empty() ? "a sequence"
                     : shots == 1             ? "one shot"
                                              : fmt::format("{} shots", shots),
                     fmt::join(sensors, ", "));
}

// A folder of captures may also hold the recording that they were taken from.
bool IsOnlyARecording(const fs::path& path) {
  return !path.empty() && recording::IsRecording(path) &&
         (!fs::is_directory(path) || SurveyFolder(path, false).captures.empty());
}

// A ROS 2 bag's folder may be given with a slash at its end, or as a dot.
fs::path WithItsName(const fs::path& path) {
  const fs::path normal = path.lexically_normal();
  const fs::path named = normal.has_filename() ? normal : normal.parent_path();
  return named.filename() == "." || named.filename() == ".." ? fs::canonical(named) : named;
}

}  // namespace

fs::path UsualHome(const fs::path& captures) {
  return IsOnlyARecording(captures) ? WithItsName(captures).parent_path() : captures;
}

Draft DraftJob(const DraftOptions& options) {
  const TargetKind& kind = FindTargetKind(options.kind);
  if (base::Printable(options.vehicle) != options.vehicle) {
    throw base::Error(v1::ERROR_REASON_INVALID_REQUEST,
                      "--vehicle: give a name without control characters.");
  }
  Survey survey;
  Layout layout;
  std::string way;
  if (IsOnlyARecording(options.folder)) {
    const fs::path path = WithItsName(options.folder);
    layout = GuessRecordedLayout(path);
    way = WayTo(path.has_parent_path() ? path.parent_path() : ".", options.home);
  } else {
    if (!options.folder.empty()) survey = SurveyFolder(options.folder, kind.has_tables);
    layout = GuessLayout(survey);
    way = WayTo(options.folder, options.home);
  }
  Draft draft = {Writer(kind, survey, layout, way).Text(options.vehicle), {}};
  if (!options.folder.empty() && !kind.shots.empty())
    draft.notes.push_back(Summary(layout, options.folder));
  for (const auto* notes : {&layout.notes, &survey.notes})
    draft.notes.insert(draft.notes.end(), notes->begin(), notes->end());
  return draft;
}

}  // namespace boresight::cli
