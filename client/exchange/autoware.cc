// An Autoware kit: two YAML files of mounts, and the xacro that hangs each device below its mount.

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/error.h"
#include "base/text.h"
#include "client/exchange/formats.h"
#include "client/exchange/legend.h"
#include "client/job_file/recorded_inputs.h"
#include "client/recording/mounts.h"

namespace boresight::exchange {
namespace {

constexpr std::array kKitFiles = {"sensors_calibration.yaml", "sensor_kit_calibration.yaml"};

// A file with another name stands alone.
std::vector<fs::path> KitFilesAt(const fs::path& path) {
  if (!fs::is_directory(path) && std::ranges::count(kKitFiles, path.filename().string()) == 0)
    return {path};
  if (!fs::is_directory(path)) client::CheckReadable(path);
  std::vector<fs::path> paths;
  for (const char* name : kKitFiles) {
    if (fs::exists(FolderOf(path) / name)) paths.push_back(FolderOf(path) / name);
  }
  return paths;
}

// Nothing if an anchor, a tag or an escape is part of how the number is written.
std::optional<Slot> SlotOf(const Field& number, std::string_view text) {
  size_t at = std::min(number.Offset(), text.size());
  if (text.substr(at).find_first_of("'\"") == 0) ++at;
  const std::string written = number.Text();
  if (!text.substr(at).starts_with(written)) return std::nullopt;
  return Slot{at, written.size()};
}

void ReadKitEntry(const Field& parent, const Field& entry, Source& source) {
  const client::Words keys = {"x", "y", "z", "roll", "pitch", "yaw"};
  const TextFile& file = source.files.back();
  const std::string child = recording::FrameName(entry.key());
  Joint joint = {child, file.path.string(), source.files.size() - 1};
  for (size_t i = 0; i < keys.size(); ++i) {
    const Field number = entry.Require(keys[i]);
    joint.numbers[i] = number.Number();
    joint.slots[i] = SlotOf(number, file.text);
  }
  // In { }, a decimal comma starts a key that has no value.
  for (const Field& key : entry.Entries()) {
    if (key.IsBlank()) entry.AllowKeys(keys);
  }
  source.Add({recording::FrameName(parent.key()), child, FromSix(joint.numbers), "",
              recording::SaysOptical(child) ? std::nullopt : std::optional(false)},
             joint.where);
  source.joints[child] = std::move(joint);
}

// An alias makes one number serve several entries, so it cannot change for one of them.
void DropSharedSlots(Source& source) {
  std::map<std::pair<size_t, size_t>, int> uses;
  for (const auto& [child, joint] : source.joints) {
    for (const auto& slot : joint.slots) uses[{joint.file, slot ? slot->at : 0}] += slot ? 1 : 0;
  }
  for (auto& [child, joint] : source.joints) {
    for (auto& slot : joint.slots) {
      if (slot && uses[{joint.file, slot->at}] > 1) slot.reset();
    }
  }
}

void ListKit(Source& source) {
  std::multimap<size_t, const recording::Link*> by_depth;
  for (const auto& [child, link] : source.frames.links())
    by_depth.emplace(source.frames.Chain(child).size(), &link);
  for (const auto& [depth, link] : by_depth) {
    v1::KitEntry& entry = source.kit.emplace_back();
    entry.set_parent(link->parent);
    entry.set_child(link->child);
    *entry.mutable_parent_from_child() = client::ToPose(link->parent_from_child);
  }
}

// Takes the fixed frames that the xacro hangs below the kit's entries.
void AddDevices(const Source& xacro, Source& source) {
  for (bool added = true; std::exchange(added, false);) {
    for (auto [child, link] : xacro.frames.links()) {
      if (!link.moving_joint.empty() || source.frames.Has(child) ||
          !source.frames.links().contains(link.parent) ||
          std::ranges::count(source.kit, link.parent, &v1::KitEntry::parent) > 0)
        continue;
      link.is_offset = true;
      source.Add(link, xacro.path.string());
      added = true;
    }
  }
  for (const std::string& note : xacro.notes) {
    if (note.starts_with("The macro") && std::ranges::count(source.notes, note) == 0)
      source.notes.push_back(note);
  }
}

void ReadKitXacro(Source& source) {
  const fs::path folder = FolderOf(source.path);
  for (const fs::path& place : {folder, folder / "urdf", folder / ".." / "urdf"}) {
    for (const fs::path& path : EntriesOf(place)) {
      if (path.extension() != ".xacro") continue;
      try {
        AddDevices(ReadSource({"urdf", path}, {}), source);
      } catch (const base::Error& error) {
        // A housing that is missing for this reason is asked for later.
        source.notes.push_back(fmt::format("This xacro is not used. {}", error.what()));
      }
    }
  }
}

// In Autoware, an entry NAME_base_link from which no other hangs is the foot of a LiDAR.
void AddKitLidars(Source& source) {
  constexpr std::string_view kSuffix = "_base_link";
  for (const v1::KitEntry& entry : source.kit) {
    const std::string& foot = entry.child();
    if (source.has_legend || !foot.ends_with(kSuffix) || foot == "sensor_kit_base_link" ||
        std::ranges::count(source.kit, foot, &v1::KitEntry::parent) > 0)
      continue;
    source.sensors.push_back({foot.substr(0, foot.size() - kSuffix.size()), v1::SENSOR_KIND_LIDAR});
  }
}

// In Autoware, NAME/camera_link has x forward, and NAME/camera_optical_link hangs below it.
void AddKitCameras(Source& source) {
  constexpr std::string_view kSuffix = "camera_link";
  for (const v1::KitEntry& entry : source.kit) {
    const std::string& link = entry.child();
    if (!link.ends_with(kSuffix)) continue;
    const std::string stem = link.substr(0, link.size() - kSuffix.size());
    const std::string optical = stem + "camera_optical_link";
    if (!source.frames.Has(optical))
      source.Add({link, optical, recording::kLinkFromOptical, "", true}, source.path.string());
    if (source.has_legend) continue;
    source.sensors.push_back(
        {stem.ends_with('/') ? stem.substr(0, stem.size() - 1) : stem + "camera",
         v1::SENSOR_KIND_CAMERA, optical, Transform()});
  }
}

}  // namespace

void ReadAutoware(Source& source, const ReadOptions& /*options*/) {
  for (const fs::path& path : KitFilesAt(source.path)) {
    const TextFile& file = source.files.emplace_back(TextFile::Read(path));
    for (const Field& parent : Field::Parse(file.text, path).Entries()) {
      for (const Field& entry : parent.Entries()) ReadKitEntry(parent, entry, source);
    }
    AddLegend(file, source);
  }
  DropSharedSlots(source);
  ListKit(source);
  ReadKitXacro(source);
  AddKitLidars(source);
  AddKitCameras(source);
}

}  // namespace boresight::exchange
