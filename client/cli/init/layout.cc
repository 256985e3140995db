#include "client/cli/init/layout.h"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "base/error.h"
#include "base/text.h"
#include "client/cli/init/names.h"
#include "client/job_file/pairing.h"

namespace boresight::cli {
namespace {

using Files = std::vector<CaptureFile>;
using Paths = std::vector<std::string>;
using Key = std::pair<std::string, std::string>;  // A kind, and the part of a path that names one.
using Groups = std::map<Key, Paths>;

std::string CommonFolder(const Files& files) {
  std::string folder = FolderOf(files.front().path);
  for (const CaptureFile& file : files) {
    while (!file.path.starts_with(folder)) folder = FolderOf(folder.substr(0, folder.size() - 1));
  }
  return folder;
}

class Guess {
 public:
  explicit Guess(const Survey& survey) : survey_(survey), root_(CommonFolder(survey.captures)) {
    if (!AsFolderPerShot() && !AsEqualStems() && !AsSequence()) AddShot(survey.captures, root_);
  }

  Layout layout;

 private:
  std::string Name(const Key& key) {
    constexpr size_t kLongest = 100;
    if (const auto known = names_.find(key); known != names_.end()) return known->second;
    std::string stem = SensorNameIn(key.second);
    if (stem.empty() || stem.size() > kLongest) stem = key.first;
    if (stem.find_first_not_of("0123456789_") == std::string::npos) stem = key.first + "_" + stem;
    std::string name = stem;
    for (int n = 2; std::ranges::count(layout.sensors, name, &GuessedSensor::name) > 0; ++n)
      name = fmt::format("{}_{}", stem, n);
    layout.sensors.push_back({name, key.first});
    return names_[key] = name;
  }

  // Several clouds are frames of one scene. A camera has one image in a shot.
  Source SourceOf(const std::string& kind, const Paths& paths) {
    if (paths.size() == 1) return {paths[0]};
    if (const auto pattern = PatternOf(paths, survey_); pattern && kind != kCamera)
      return {*pattern, true};
    layout.notes.push_back(fmt::format("Of {} files like {}, only that one is used.", paths.size(),
                                       base::Quoted(paths[0])));
    return {paths[0]};
  }

  // A sensor is a file in the folder, a folder in it, or clouds that differ in their last number.
  void AddShot(const Files& files, const std::string& folder) {
    Groups groups;
    for (const auto& [path, kind] : files) {
      std::string words = FolderOf(path).substr(folder.size()) + WithoutLastNumber(StemOf(path));
      if (words.ends_with('/')) words.pop_back();
      groups[{kind, words}].push_back(path);
    }
    Sources& shot = layout.shots.emplace_back();
    for (const auto& [key, paths] : groups) {
      if (key.first == kCamera && paths.size() > 1 && FolderOf(paths[0]) == folder) {
        for (const std::string& path : paths) shot[Name({kCamera, StemOf(path)})] = {path};
      } else {
        shot[Name(key)] = SourceOf(key.first, paths);
      }
    }
  }

  bool AsFolderPerShot() {
    std::map<std::string, Files, decltype(&IsBefore)> folders(IsBefore);
    for (const CaptureFile& file : survey_.captures) {
      const size_t slash = file.path.find('/', root_.size());
      if (slash == std::string::npos) return false;
      folders[file.path.substr(root_.size(), slash - root_.size())].push_back(file);
    }
    const auto is_mixed = [](const auto& folder) {
      const Files& files = folder.second;
      return std::ranges::count(files, files[0].kind, &CaptureFile::kind) < std::ssize(files);
    };
    if (std::ranges::none_of(folders, is_mixed) &&
        !std::ranges::all_of(folders, [](const auto& f) { return NamesAShot(f.first); }))
      return false;
    for (const auto& [name, files] : folders) AddShot(files, root_ + name + "/");
    return true;
  }

  // As in roof/ahead.pcd and front/ahead.jpg, where there are no numbers to pair by.
  bool AsEqualStems() {
    std::map<std::string, Files> stems;
    for (const CaptureFile& file : survey_.captures) stems[StemOf(file.path)].push_back(file);
    if (std::ranges::any_of(stems, [](const auto& stem) { return stem.second.size() < 2; }) ||
        std::ranges::all_of(stems, [](const auto& stem) { return HasDigit(stem.first); }))
      return false;
    for (const auto& [stem, files] : stems) {
      Sources& shot = layout.shots.emplace_back();
      for (const auto& [path, kind] : files)
        shot[Name({kind, FolderOf(path).substr(root_.size())})] = {path};
    }
    return true;
  }

  bool AsSequence() {
    std::map<std::string, Paths> frames;  // Under the path of a capture, which may have several.
    Groups groups;
    for (const auto& [path, kind] : survey_.captures) {
      const auto before = kind == kCamera ? std::nullopt : BeforeFrameNumber(path);
      std::string capture = before.value_or(path);
      if (capture.ends_with('/')) capture.pop_back();
      frames[capture].push_back(path);
      if (frames[capture].size() > 1) continue;
      const std::string folder = FolderOf(capture);
      const std::string stem = before ? capture.substr(folder.size()) : StemOf(path);
      if (!HasDigit(stem)) return false;
      groups[{kind, folder.substr(std::min(root_.size(), folder.size())) + Skeleton(stem)}]
          .push_back(capture);
    }
    if (std::ranges::all_of(groups, [](const auto& group) { return group.second.size() == 1; }))
      return false;
    AddSequence(groups, frames);
    return true;
  }

  // As patterns if they can tell it, and otherwise shot by shot.
  void AddSequence(const Groups& groups, const std::map<std::string, Paths>& frames) {
    std::vector<client::SensorFiles> sensors;
    std::map<std::string, std::string> kinds;
    for (const auto& [key, captures] : groups) {
      const std::string name = Name(key);
      sensors.push_back({name, captures});
      kinds[name] = key.first;
      if (const auto pattern = PatternOf(captures, survey_);
          pattern && frames.at(captures[0])[0] == captures[0])
        layout.sequence[name] = {*pattern, true};
    }
    try {
      const client::Pairing pairing = client::PairFiles(sensors);
      if (layout.sequence.size() == sensors.size()) return;
      layout.sequence.clear();
      for (const auto& paired : pairing.shots) {
        Sources& shot = layout.shots.emplace_back();
        for (const auto& [name, path] : paired) shot[name] = SourceOf(kinds[name], frames.at(path));
      }
      for (const v1::UnpairedFiles& files : pairing.report.unpaired()) {
        layout.notes.push_back(fmt::format(
            "Files of {} that have no partner are left out: {}, such as {}.",
            base::Quoted(files.sensor()), files.names_size(), base::Quoted(files.names(0))));
      }
    } catch (const base::Error& error) {
      layout.sequence.clear();
      layout.notes.push_back(fmt::format("The files do not make shots: {}", error.what()));
    }
  }

  const Survey& survey_;
  std::string root_;
  std::map<Key, std::string> names_;
};

// Another camera's intrinsics could pass unnoticed, so any doubt leaves the choice to the user.
void AssignIntrinsics(const Paths& files, std::vector<GuessedSensor>& sensors) {
  std::vector<GuessedSensor*> cameras;
  for (GuessedSensor& sensor : sensors) {
    if (sensor.kind == kCamera) cameras.push_back(&sensor);
  }
  if (cameras.size() == 1 && files.size() == 1) {
    cameras[0]->intrinsics = files[0];
    return;
  }
  for (GuessedSensor* camera : cameras) {
    Paths own;
    for (const std::string& file : files) {
      // `front_left.yaml` is not the file of `front` if there is a `front_left`.
      const auto is_rival = [&](const GuessedSensor* other) {
        return other != camera && Mentions(file, other->name) &&
               !Mentions(camera->name, other->name);
      };
      if (Mentions(file, camera->name) && std::ranges::none_of(cameras, is_rival))
        own.push_back(file);
    }
    if (own.size() == 1) camera->intrinsics = own[0];
  }
}

}  // namespace

Layout GuessLayout(const Survey& survey) {
  if (survey.captures.empty()) return {};
  Layout layout = Guess(survey).layout;
  std::ranges::stable_sort(layout.sensors, {}, [](const GuessedSensor& sensor) {
    // The first is the reference.
    const bool is_central = Mentions(sensor.name, "roof") || Mentions(sensor.name, "top");
    return std::tuple(sensor.kind == kCamera, sensor.kind == kScanner, !is_central);
  });
  AssignIntrinsics(survey.intrinsics, layout.sensors);
  return layout;
}

}  // namespace boresight::cli
