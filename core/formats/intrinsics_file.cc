#include "core/formats/intrinsics_file.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>

#include "core/formats/intrinsics/layouts.h"
#include "core/formats/ray_table_file.h"
#include "core/formats/text.h"
#include "core/sensors/input_error.h"

namespace boresight {
namespace {

using intrinsics::Entry;

constexpr size_t kHeadSize = 16384;

Intrinsics FromJobKeys(const Entry& map) {
  constexpr auto kKnown = std::to_array<std::string_view>(
      {"model", "width", "height", "fx", "fy", "cx", "cy", "distortion"});
  for (const Entry& entry : map.children) {
    if (std::ranges::count(kKnown, Lowercase(entry.key)) > 0) continue;
    throw InputError(fmt::format("line {} has the unknown key '{}'; the keys are {}", entry.line,
                                 Excerpt(entry.key), fmt::join(kKnown, ", ")));
  }
  Intrinsics lens{.width = map.Get({"width"}).Count(),
                  .height = map.Get({"height"}).Count(),
                  .cx = map.Get({"cx"}).Number(),
                  .cy = map.Get({"cy"}).Number()};
  if (const Entry* model = map.Find({"model"})) lens.model = model->Text();
  if (const Entry* fx = map.Find({"fx"})) lens.fx = fx->Number();
  if (const Entry* fy = map.Find({"fy"})) lens.fy = fy->Number();
  if (const Entry* distortion = map.Find({"distortion"})) lens.distortion = distortion->Numbers();
  return lens;
}

// A camera may be at the top, or under its name.
void AddCameras(const Entry& map, IntrinsicsFile& file) {
  const size_t before = file.cameras.size();
  for (const auto add : {intrinsics::AddMatlabCamera, intrinsics::AddMatrixCameras,
                         intrinsics::AddKalibrCamera, intrinsics::AddVikitCamera}) {
    add(map, file);
    if (file.cameras.size() > before) return;
  }
  if (map.key.empty() && map.Find({"fx", "cx"}) != nullptr) {
    file.cameras.push_back({"", FromJobKeys(map)});
    return;
  }
  for (const Entry& child : map.children) {
    if (!child.children.empty()) AddCameras(child, file);
  }
}

// The output of `rostopic echo` repeats one message, and may be cut off in the middle of the last.
IntrinsicsFile ReadYaml(std::string_view text) {
  const std::vector<intrinsics::YamlDocument> documents = intrinsics::SplitYaml(text);
  const std::string_view start = documents.empty() ? std::string_view() : Trim(documents[0].text);
  const bool json = start.starts_with('{') && Trim(start.substr(1)).starts_with('"');
  IntrinsicsFile file{json ? "JSON" : "YAML", {}};
  for (const intrinsics::YamlDocument& document : documents) {
    const bool cut_off = &document == &documents.back() && !file.cameras.empty() &&
                         document.text.starts_with("header:") && !Trim(text).ends_with("---");
    if (!cut_off) AddCameras(intrinsics::ParseYaml(document), file);
  }
  std::set<std::string> seen;
  std::erase_if(file.cameras, [&](const FileCamera& camera) {
    const Intrinsics& k = camera.lens;
    return !seen.insert(fmt::format("{} {} {} {} {} {} {} {} {}", camera.name, k.model, k.width,
                                    k.height, k.fx, k.fy, k.cx, k.cy, fmt::join(k.distortion, " ")))
                .second;
  });
  return file;
}

std::optional<IntrinsicsFile> ReadPlainText(std::string_view text) {
  if (auto file = intrinsics::ReadOst(text)) return file;
  if (auto file = intrinsics::ReadOcamCalib(text)) return file;
  return intrinsics::ReadKitti(text);
}

IntrinsicsFile ReadAnySyntax(std::string_view text) {
  if (auto rays = ReadRayTable(text)) return {"ray table", {{"", std::move(*rays)}}};
  if (Trim(text).starts_with('<')) {
    IntrinsicsFile file{"XML", {}};
    AddCameras(intrinsics::ParseXml(text), file);
    return file;
  }
  if (intrinsics::IsColmap(text)) return intrinsics::ReadColmap(text);
  if (auto file = ReadPlainText(text)) return std::move(*file);
  return ReadYaml(text);
}

}  // namespace

bool LooksLikeIntrinsics(std::string_view text) {
  const std::string_view head = text.substr(0, kHeadSize);
  if (Trim(head).starts_with("%YAML") || head.find("<opencv_storage") != std::string_view::npos) {
    return true;
  }
  if (intrinsics::IsColmap(head)) return true;
  constexpr auto kTelling =
      std::to_array<std::string_view>({"fx", "cx", "camfx", "distortionmodel", "principalpoint",
                                       "radialdistortion", "mappingcoefficients"});
  LineReader lines(head);
  while (const auto line = lines.Next()) {
    // Each word before a colon.
    const std::string_view content = line->substr(0, line->find('#'));
    for (size_t start = 0, colon = 0; (colon = content.find(':', start)) != std::string_view::npos;
         start = colon + 1) {
      const std::string_view before = Trim(content.substr(start, colon - start));
      const std::string key = LettersAndDigits(before.substr(before.find_last_of(" \t{,") + 1));
      if (std::ranges::count(kTelling, key) > 0 || intrinsics::NamesCameraMatrix(key)) return true;
      if ((key == "k" || key == "m1" || key == "k1") &&
          Trim(content.substr(colon + 1)).find_first_of("[{") == 0)
        return true;
    }
  }
  try {
    return HasRayTableHeader(text) || (text.size() <= kHeadSize && ReadPlainText(text));
  } catch (const InputError&) {
    return true;
  }
}

IntrinsicsFile ReadIntrinsicsFile(std::string_view text) {
  constexpr size_t kMostMegabytes = 16;
  if (text.size() > kMostMegabytes << 20) {
    throw InputError(fmt::format("it is over {} MB, so it is no calibration file; name that file",
                                 kMostMegabytes));
  }
  IntrinsicsFile file = ReadAnySyntax(text);
  if (file.cameras.empty()) {
    throw InputError(
        "it holds no intrinsics that can be read; give ROS camera_info or ost.txt, a file of "
        "OpenCV's with a camera_matrix, or Kalibr's, KITTI's, OCamCalib's, MATLAB's, COLMAP's or "
        "FAST-LIVO's, or write the numbers "
        "in the job file");
  }
  if (std::ranges::none_of(file.cameras, &std::string::empty, &FileCamera::fault)) {
    throw InputError(
        fmt::format("its camera '{}' {}", Excerpt(file.cameras[0].name), file.cameras[0].fault));
  }
  return file;
}

Intrinsics ReadIntrinsicsYaml(const std::string& text) {
  return ChooseCamera(ReadIntrinsicsFile(text), {});
}

}  // namespace boresight
