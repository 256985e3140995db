#include "client/exchange/camera_infos.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.h"
#include "base/text.h"

namespace boresight::exchange {

bool IsCameraInfo(const TextFile& file) {
  return std::ranges::any_of(LinesOf(file.text), [](std::string_view line) {
    return line.starts_with("camera_matrix:") || line.starts_with("K:") || line.starts_with("k:");
  });
}

CameraInfos::CameraInfos(const fs::path& folder) {
  for (const fs::path& path : EntriesOf(folder)) {
    Consider(path);
    if (path.filename() == "camera_info") {
      for (const fs::path& inner : EntriesOf(path)) Consider(inner);
    } else {
      Consider(path / "camera_info.yaml");
    }
  }
}

void CameraInfos::Consider(const fs::path& path) {
  std::error_code absent;
  if ((path.extension() != ".yaml" && path.extension() != ".yml") ||
      !fs::is_regular_file(path, absent))
    return;
  const std::string stem = path.stem().string();
  Candidate candidate = {path,
                         stem == "camera_info" ? path.parent_path().filename().string() : stem};
  bool is_one = stem == "camera_info";
  for (const std::string_view suffix : {"_camera_info", ".camera_info", "_intrinsics"}) {
    if (!stem.ends_with(suffix)) continue;
    candidate.by_file.resize(stem.size() - suffix.size());
    is_one = true;
  }
  try {
    const TextFile file = TextFile::Read(path);
    if (!is_one && !IsCameraInfo(file)) return;
    if (const auto name = Field::Parse(file.text, path).Find("camera_name"))
      candidate.by_content = recording::FrameName(name->Text());
  } catch (const base::Error&) {  // NOLINT(bugprone-empty-catch)
    // If a camera takes it by its name, the server reads it and says what is wrong.
  }
  candidates_.push_back(std::move(candidate));
}

std::optional<fs::path> CameraInfos::Take(const std::vector<std::string>& names) {
  for (const auto name : {&Candidate::by_file, &Candidate::by_content}) {
    Candidate* found = nullptr;
    for (Candidate& candidate : candidates_) {
      if ((candidate.*name).empty() || std::ranges::count(names, candidate.*name) == 0) continue;
      if (found != nullptr) {
        Refuse(fmt::format("{} and {} are both for the camera {}. Remove one, or use --intrinsics.",
                           found->path.string(), candidate.path.string(), base::Quoted(names[0])));
      }
      found = &candidate;
    }
    if (found == nullptr) continue;
    found->taken = true;
    return found->path;
  }
  return std::nullopt;
}

std::vector<fs::path> CameraInfos::Unused() const {
  std::vector<fs::path> paths;
  for (const Candidate& candidate : candidates_) {
    if (!candidate.taken) paths.push_back(candidate.path);
  }
  return paths;
}

}  // namespace boresight::exchange
