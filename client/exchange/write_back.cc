#include "client/exchange/write_back.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/error.h"
#include "base/text.h"
#include "client/recording/errors.h"
#include "client/recording/mounts.h"

namespace boresight::exchange {
namespace {

using base::Quoted;

// Numbers are written with nine decimals, and one that is this close to its new value stays.
constexpr double kNegligible = 5e-9;

struct Mounted {
  PlacedSensor sensor;
  Transform reference_from_sensor;
  std::string mount = {};
};

struct Edit {
  size_t at;
  size_t size;
  std::string text;
};

// It always has a decimal point, without which YAML would change the value's type.
std::string Spelled(double number) {
  std::string text = fmt::format("{:.9f}", number);
  text.erase(std::max(text.find_last_not_of('0'), text.find('.') + 1) + 1);
  return text == "-0.0" ? "0.0" : text;
}

std::string AsOrigin(const XyzRpy& n) {
  return fmt::format(R"(xyz="{} {} {}" rpy="{} {} {}")", Spelled(n[0]), Spelled(n[1]),
                     Spelled(n[2]), Spelled(n[3]), Spelled(n[4]), Spelled(n[5]));
}

// The reference first, and the rest by name.
std::vector<Statement> SensorsOf(const v1::Calibration& calibration, const Stated& stated) {
  std::vector<Statement> sensors;
  for (const auto& [name, sensor] : calibration.sensors()) {
    const auto own = std::ranges::find(stated.sensors, name, &Statement::name);
    sensors.push_back(
        {name, sensor.has_intrinsics() ? v1::SENSOR_KIND_CAMERA : v1::SENSOR_KIND_LIDAR});
    if (own == stated.sensors.end()) continue;
    sensors.back().frame = own->frame;
    sensors.back().frame_from_sensor = own->frame_from_sensor;
  }
  std::ranges::sort(sensors, {}, [&](const Statement& sensor) {
    return std::pair(sensor.name != calibration.reference(), sensor.name);
  });
  return sensors;
}

std::vector<Mounted> PlaceAll(Source& source, const v1::Calibration& calibration,
                              const v1::Description& description, const Stated& stated) {
  std::vector<Mounted> all;
  for (const Statement& sensor : SensorsOf(calibration, stated)) {
    const Transform pose =
        client::ToTransform(calibration.sensors().at(sensor.name).reference_from_sensor());
    try {
      all.push_back({Place(sensor, stated, description, source), pose});
      CheckFixed(source, all[0].sensor.frame, all.back().sensor.frame);
    } catch (const base::Error& error) {
      if (sensor.name == calibration.reference()) throw;
      Refuse(fmt::format("{} In the frame of {}, the {} of {} belongs at {}.", error.what(),
                         Quoted(calibration.reference()),
                         sensor.kind == v1::SENSOR_KIND_CAMERA ? "optical frame" : "points' frame",
                         Quoted(sensor.name), AsOrigin(ToSix(pose))));
    }
  }
  return all;
}

// From the sensor's frame up to the child of the named joint.
std::string MountAtJoint(const Source& source, const PlacedSensor& sensor,
                         const std::string& name) {
  for (const recording::Link* link : source.frames.Chain(sensor.frame)) {
    if (!link->moving_joint.empty()) break;
    const auto joint = source.joints.find(link->child);
    if (joint != source.joints.end() && joint->second.name == name) return link->child;
  }
  Refuse(source.path, fmt::format("{} does not hang from a fixed joint {}. Correct --joint.",
                                  Quoted(sensor.name), Quoted(name)));
}

void ChooseMounts(const Source& source, const WriteBackOptions& options,
                  std::vector<Mounted>& all) {
  std::vector<std::string> frames;
  for (const Mounted& one : all) frames.push_back(one.sensor.frame);
  const std::vector<std::string> mounts = recording::MountsOf(source.frames, frames);
  for (size_t i = 0; i < all.size(); ++i) {
    const auto stated = options.joints.find(all[i].sensor.name);
    all[i].mount = stated == options.joints.end()
                       ? mounts[i]
                       : MountAtJoint(source, all[i].sensor, stated->second);
  }
  for (const auto& [name, joint] : options.joints) {
    if (std::ranges::none_of(all, [&](const Mounted& one) { return one.sensor.name == name; }))
      Refuse(fmt::format("The version has no sensor {}. Correct --joint.", Quoted(name)));
  }
}

// Every frame's pose in the root, with the links that have been changed so far.
class Rehung {
 public:
  Rehung(const recording::Frames& frames, std::string root)
      : frames_(frames), root_(std::move(root)) {}

  void Change(const std::string& child, const Transform& parent_from_child) {
    changed_[child] = parent_from_child;
  }

  Transform RootFrom(std::string frame) const {
    Transform root_from_frame;
    while (frame != root_) {
      const std::string& parent = frames_.links().at(frame).parent;
      root_from_frame =
          (changed_.contains(frame) ? changed_.at(frame) : frames_.AFromB(parent, frame)) *
          root_from_frame;
      frame = parent;
    }
    return root_from_frame;
  }

  Transform RootFrom(const PlacedSensor& sensor) const {
    return RootFrom(sensor.frame) * sensor.frame_from_sensor;
  }

 private:
  const recording::Frames& frames_;
  std::string root_;
  std::map<std::string, Transform> changed_;
};

// Returns false, and adds none, if a number that must change is not written out.
bool AddEdits(const Joint& joint, const XyzRpy& numbers, std::vector<Edit>& edits) {
  const bool turns = AngleRad(FromSix(joint.numbers), FromSix(numbers)) > kNegligible;
  std::array<bool, 6> changes = {};
  for (size_t i = 0; i < 6; ++i) {
    changes[i] = (i < 3 || turns) && std::abs(numbers[i] - joint.numbers[i]) > kNegligible;
    if (changes[i] && !joint.slots[i]) return false;
  }
  if (std::ranges::count(changes, true) == 0) return true;
  for (size_t i = 0; i < 6; ++i) {
    const std::optional<Slot>& slot = joint.slots[i];
    if (slot && (changes[i] || slot->size == 0))
      edits.push_back({slot->at, slot->size, slot->before + Spelled(numbers[i]) + slot->after});
  }
  return true;
}

std::string Edited(const std::string& text, std::vector<Edit> edits) {
  std::ranges::stable_sort(edits, {}, &Edit::at);
  std::string result;
  size_t done = 0;
  for (const Edit& edit : edits) {
    result += text.substr(done, edit.at - done) + edit.text;
    done = edit.at + edit.size;
  }
  return result + text.substr(done);
}

std::string MoveNote(const Mounted& one, const Joint& joint, const Transform& from,
                     const Transform& to) {
  constexpr double kSuspectDeg = 30;
  const double angle_deg = AngleRad(from, to) * 180 / std::numbers::pi;
  return fmt::format(
      "{} moves by {:.1f} mm and {:.2f} degrees, through {}.{}", Quoted(one.sensor.name),
      1000 * DistanceM(from, to), angle_deg, Quoted(joint.name),
      angle_deg > kSuspectDeg ? fmt::format(" That is a large turn: check that {} is its frame.",
                                            Quoted(one.sensor.frame))
                              : "");
}

// The edits of each of the source's files.
std::vector<std::vector<Edit>> Rehang(Source& source, std::vector<Mounted> all) {
  const recording::Frames& frames = source.frames;
  const std::string root = frames.RootOf(all[0].sensor.frame);
  const Rehung before(frames, root);
  // A sensor at the root has no joint to change, so it is the one that stays.
  const auto at_root = std::ranges::find(all, root, &Mounted::mount);
  const Mounted anchor = at_root == all.end() ? all[0] : *at_root;
  if (anchor.sensor.name != all[0].sensor.name) {
    source.notes.push_back(fmt::format(
        "{} is the root of the tree, so the reference moves instead.", Quoted(anchor.sensor.name)));
  }
  const Transform root_from_reference =
      before.RootFrom(anchor.sensor) * Inverse(anchor.reference_from_sensor);

  // From the top down, so that a sensor that hangs from another makes up for that one's move.
  std::ranges::stable_sort(all, {},
                           [&](const Mounted& one) { return frames.Chain(one.mount).size(); });
  Rehung after(frames, root);
  std::vector<std::vector<Edit>> edits(source.files.size());
  std::vector<std::string> faults;
  for (const Mounted& one : all) {
    if (one.mount == root || !source.joints.contains(one.mount)) continue;
    const Transform wanted = root_from_reference * one.reference_from_sensor;
    const Transform parent_from_mount =
        Inverse(after.RootFrom(frames.links().at(one.mount).parent)) * wanted *
        Inverse(frames.AFromB(one.mount, one.sensor.frame) * one.sensor.frame_from_sensor);
    after.Change(one.mount, parent_from_mount);
    const Joint& joint = source.joints.at(one.mount);
    const XyzRpy numbers = ToSix(parent_from_mount, joint.numbers);
    const size_t count = edits[joint.file].size();
    if (!AddEdits(joint, numbers, edits[joint.file])) {
      faults.push_back(fmt::format(
          "{}: the origin of {}, which mounts {}, is an expression or is shared with another "
          "frame, so it cannot be rewritten. It should be {}.",
          joint.where, Quoted(joint.name), Quoted(one.sensor.name), AsOrigin(numbers)));
    } else if (edits[joint.file].size() > count) {
      source.notes.push_back(MoveNote(one, joint, before.RootFrom(one.sensor), wanted));
    }
  }
  for (const Mounted& one : all) {
    const Transform wanted = root_from_reference * one.reference_from_sensor;
    const Transform got = after.RootFrom(one.sensor);
    const bool shares = std::ranges::count(all, one.mount, &Mounted::mount) > 1;
    if (!shares && DistanceM(got, wanted) < 1e-6 && AngleRad(got, wanted) < 1e-6) continue;
    faults.push_back(fmt::format(
        "{}: {} has no joint of its own to change. Give it one, or name another with --joint. In "
        "{}, its frame {} belongs at {}.",
        source.path.string(), Quoted(one.sensor.name), Quoted(root), Quoted(one.sensor.frame),
        AsOrigin(ToSix(wanted * Inverse(one.sensor.frame_from_sensor)))));
  }
  if (!faults.empty()) Refuse(fmt::format("{} Nothing was written.", fmt::join(faults, " ")));
  return edits;
}

}  // namespace

Rewritten WriteBack(Source source, const v1::Calibration& calibration,
                    const v1::Description& description, const WriteBackOptions& options) {
  std::vector<std::string_view> names;
  for (const auto& [name, sensor] : calibration.sensors()) names.emplace_back(name);
  options.stated.CheckNames(names);
  std::vector<std::vector<Edit>> edits;
  try {
    std::vector<Mounted> all = PlaceAll(source, calibration, description, options.stated);
    ChooseMounts(source, options, all);
    edits = Rehang(source, std::move(all));
  } catch (const recording::ReadError& error) {
    Refuse(source.path, error.what());
  }
  Rewritten rewritten = {{}, source.notes};
  const fs::path folder = fs::absolute(FolderOf(source.files[0].path)).lexically_normal();
  for (size_t i = 0; i < source.files.size(); ++i) {
    const TextFile& file = source.files[i];
    // Of the files that a xacro includes, only those that change are written.
    if (i > 0 && source.format == "urdf" && edits[i].empty()) continue;
    const fs::path name = fs::absolute(file.path).lexically_normal().lexically_relative(folder);
    if (*name.begin() == "..") {
      Refuse(file.path, fmt::format("it has an origin that must change, and is outside the folder "
                                    "of {}. Copy it there, or expand the xacro first.",
                                    source.path.string()));
    }
    rewritten.files.push_back({file.path, name, file.Encode(Edited(file.text, edits[i]))});
  }
  return rewritten;
}

}  // namespace boresight::exchange
