#include "client/recording/bag_folder.h"

#include <fmt/core.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <cstring>
#include <set>

#include "base/text.h"

namespace boresight::recording {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kMetadataKey = "rosbag2_bagfile_information";

// None if the file is missing or torn.
std::set<fs::path> ListedNames(const fs::path& metadata) {
  if (!fs::is_regular_file(metadata)) return {};
  try {
    std::set<fs::path> names;
    const YAML::Node top = YAML::Load(File(metadata).Head(16 << 20));
    // Early versions put the folder's name in front, and the folder may have been renamed since.
    for (const auto& path : top[std::string(kMetadataKey)]["relative_file_paths"])
      names.insert(fs::path(path.Scalar()).filename());
    return names;
  } catch (const YAML::Exception&) {
    return {};
  }
}

bool IsStorage(const fs::path& name) {
  const fs::path extension = (name.extension() == ".zstd" ? name.stem() : name).extension();
  // A name such as ._run.db3 holds what macOS knows of the file.
  return (extension == ".db3" || extension == ".mcap") && !name.string().starts_with('.');
}

}  // namespace

fs::path BagFolder(const fs::path& path) {
  if (fs::is_directory(path)) return path;
  const bool is_metadata = path.extension() == ".yaml" && fs::is_regular_file(path) &&
                           File(path).Head(kMetadataKey.size()) == kMetadataKey;
  return is_metadata ? fs::absolute(path).parent_path() : fs::path();
}

std::vector<fs::path> FilesOfFolder(const fs::path& folder, Contents& contents) {
  std::set<fs::path> names = ListedNames(folder / "metadata.yaml");
  if (names.empty()) {
    std::set<std::string> runs;
    for (const auto& entry : fs::directory_iterator(folder)) {
      const fs::path name = entry.path().filename();
      // While rosbag2 compresses a file, the plain one is still the whole one.
      if (!IsStorage(name) || (name.extension() == ".zstd" && fs::exists(folder / name.stem())))
        continue;
      names.insert(name);
      runs.insert(name.string().substr(0, name.string().rfind('_')));
    }
    if (runs.size() > 1)
      throw ReadError("the folder holds several recordings. Name one of its files, or a pattern.");
    contents.notes.emplace_back("It has no metadata.yaml that lists its files, so all were read.");
  }
  std::vector<fs::path> files;
  for (const fs::path& name : names) {
    const fs::path unpacked = name.extension() == ".zstd" ? name.stem() : name;
    const fs::path file = folder / (fs::exists(folder / name) ? name : unpacked);
    if (fs::is_regular_file(file) && fs::file_size(file) > 0) {
      files.push_back(file);
    } else {
      contents.cut_off = true;
      contents.notes.push_back(
          fmt::format("Its file {} is missing or empty.", base::Quoted(name.string())));
    }
  }
  if (files.empty()) {
    throw ReadError(
        "the folder holds no .db3 or .mcap file of a ROS 2 bag. Name the bag's own folder, or a "
        "file.");
  }
  return files;
}

void SortByNumber(std::vector<fs::path>& paths) {
  std::ranges::sort(paths, [](const fs::path& a, const fs::path& b) {
    return strverscmp(a.c_str(), b.c_str()) < 0;
  });
}

}  // namespace boresight::recording
