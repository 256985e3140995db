// COLMAP's cameras.txt, in which each line is: CAMERA_ID MODEL WIDTH HEIGHT PARAMS[].

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "core/formats/intrinsics/layouts.h"
#include "core/formats/text.h"

namespace boresight::intrinsics {
namespace {

// Its parameters are the focal lengths, the principal point, and the first of OpenCV's
// coefficients.
struct ColmapModel {
  const char* name;  // Null if there is none like it here.
  size_t focal_lengths = 0;
  size_t coefficients = 0;
};

const ColmapModel* FindColmapModel(std::string_view name) {
  static const std::map<std::string_view, ColmapModel> models = {
      {"SIMPLE_PINHOLE", {"pinhole", 1, 0}},
      {"PINHOLE", {"pinhole", 2, 0}},
      {"SIMPLE_RADIAL", {"pinhole", 1, 1}},
      {"RADIAL", {"pinhole", 1, 2}},
      {"OPENCV", {"pinhole", 2, 4}},
      {"FULL_OPENCV", {"pinhole", 2, 8}},
      {"SIMPLE_RADIAL_FISHEYE", {"fisheye", 1, 1}},
      {"RADIAL_FISHEYE", {"fisheye", 1, 2}},
      {"OPENCV_FISHEYE", {"fisheye", 2, 4}},
      {"FOV", {nullptr}},
      {"THIN_PRISM_FISHEYE", {nullptr}},
      {"RAD_TAN_THIN_PRISM_FISHEYE", {nullptr}}};
  const auto found = models.find(name);
  return found == models.end() ? nullptr : &found->second;
}

FileCamera ReadColmapCamera(const Entry& line) {
  const std::vector<std::string>& words = line.values;
  if (words.size() < 5) line.Refuse("is not an id, a model, a size and parameters; correct it");
  FileCamera camera{words[0], {}};
  const ColmapModel* model = FindColmapModel(words[1]);
  if (model == nullptr || model->name == nullptr) {
    camera.fault = fmt::format(
        "is of the model {}, which is not one here; calibrate it as OPENCV or OPENCV_FISHEYE",
        Excerpt(words[1]));
    return camera;
  }
  const std::vector<int> size = Entry{words[1], line.line, {words[2], words[3]}}.Counts(2);
  const size_t centre = model->focal_lengths;
  std::vector<double> c = Entry{words[1], line.line, {words.begin() + 4, words.end()}}.Numbers(
      centre + 2 + model->coefficients);
  // COLMAP puts the centre of the first pixel at (0.5, 0.5).
  camera.lens = {model->name,        size[0], size[1], c[0], c[centre - 1], c[centre] - 0.5,
                 c[centre + 1] - 0.5};
  c.erase(c.begin(), c.begin() + static_cast<ptrdiff_t>(centre + 2));
  if (!c.empty()) c.resize(std::max<size_t>(c.size(), 4));
  camera.lens.distortion = std::move(c);
  return camera;
}

}  // namespace

bool IsColmap(std::string_view text) {
  const std::vector<Entry> lines = ReadLineEntries(text.substr(0, 4096));
  return std::ranges::any_of(lines, [](const Entry& line) {
    return line.values.size() > 1 && ParseNumber(line.values[0]) &&
           FindColmapModel(line.values[1]) != nullptr;
  });
}

IntrinsicsFile ReadColmap(std::string_view text) {
  IntrinsicsFile file{
      "COLMAP", {}, {"COLMAP counts pixels from 0.5, so that is taken off its principal point."}};
  for (const Entry& line : ReadLineEntries(text)) file.cameras.push_back(ReadColmapCamera(line));
  return file;
}

}  // namespace boresight::intrinsics
