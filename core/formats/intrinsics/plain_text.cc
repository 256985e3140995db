// The calibration files that have a syntax of their own.

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "core/formats/intrinsics/layouts.h"
#include "core/formats/text.h"
#include "core/sensors/input_error.h"

namespace boresight::intrinsics {
namespace {

// The projection's left three columns are the rectified camera's matrix. The fourth gives that
// camera's position, which is only reported, because the calibration estimates it.
Intrinsics KittiRectified(const Entry& projection, const Entry* rotation, const Entry* size) {
  Intrinsics lens = PinholeOf(projection, 4);
  lens.stereo = StereoOf(projection, rotation);
  if (lens.stereo) lens.stereo->images_are_rectified = true;
  if (size != nullptr)
    std::tie(lens.width, lens.height) = std::pair(size->Counts(2)[0], size->Counts(2)[1]);
  return lens;
}

void AddKittiCameras(const Entry& root, int index, std::vector<FileCamera>& cameras) {
  const std::string number = fmt::format("{:02}", index);
  const std::string name = "image_" + number;
  if (const Entry* projection = root.Find({fmt::format("P{}", index)})) {
    const Intrinsics lens =
        KittiRectified(*projection, index == 0 ? root.Find({"R0_rect"}) : nullptr, nullptr);
    cameras.push_back({fmt::format("P{}", index),
                       lens,
                       lens,
                       {fmt::format("image_{}", index), std::to_string(index)}});
  }
  std::optional<Intrinsics> rectified;
  if (const Entry* projection = root.Find({"P_rect_" + number})) {
    rectified = KittiRectified(*projection, root.Find({"R_rect_" + number}),
                               root.Find({"S_rect_" + number}));
  }
  if (const Entry* matrix = root.Find({"K_" + number})) {
    Intrinsics lens = PinholeOf(*matrix, 3);
    const std::vector<int> size = root.Get({"S_" + number}).Counts(2);
    std::tie(lens.width, lens.height) = std::pair(size[0], size[1]);
    lens.distortion = root.Get({"D_" + number}).Numbers(5);
    if (rectified) lens.stereo = rectified->stereo;
    if (lens.stereo) lens.stereo->images_are_rectified = false;
    cameras.push_back({name, lens, rectified, {"K_" + number, number, std::to_string(index)}});
  }
  if (rectified) cameras.push_back({name + "_rect", *rectified, rectified, {"P_rect_" + number}});
}

// A count, and then that many coefficients.
bool IsPolynomial(const Entry& line) {
  return line.values[0] == std::to_string(line.values.size() - 1);
}

}  // namespace

// The file has sections named in brackets. Each key is on a line of its own, with its numbers on
// the lines below. A stereo pair's file is two such files joined.
std::optional<IntrinsicsFile> ReadOst(std::string_view text) {
  if (Lowercase(text.substr(0, 4096)).find("[image]") == std::string::npos) return std::nullopt;
  std::vector<Entry> sections;
  for (Entry& line : ReadLineEntries(text)) {
    if (line.key.starts_with('[') && line.key.ends_with(']')) {
      sections.push_back({line.key.substr(1, line.key.size() - 2), line.line});
    } else if (sections.empty()) {
      continue;  // A title.
    } else if (auto& keys = sections.back().children;
               line.key.find_first_of("0123456789") == std::string::npos) {
      keys.push_back({line.key, line.line});
    } else if (!keys.empty()) {
      std::ranges::move(line.values, std::back_inserter(keys.back().values));
    }
  }
  IntrinsicsFile file{"ost.txt", {}};
  std::vector<Entry> size;
  for (Entry& section : sections) {
    if (Lowercase(section.key) == "image") size = {section.Get({"width"}), section.Get({"height"})};
    if (section.Find({"camera matrix"}) == nullptr) continue;
    section.Get({"projection"}).Numbers(12);  // It comes last, so this detects truncation.
    if (const Entry& distortion = section.Get({"distortion"}); distortion.values.size() == 4) {
      distortion.Refuse(
          "has four coefficients, and this format does not say whether they are a "
          "fisheye's; give the YAML file that was saved beside it");
    }
    section.children.insert(section.children.end(), size.begin(), size.end());
    AddMatrixCameras(section, file);
  }
  if (file.cameras.empty()) return std::nullopt;
  return file;
}

std::optional<IntrinsicsFile> ReadKitti(std::string_view text) {
  constexpr int kMostCameras = 10;
  Entry root;
  for (const Entry& line : ReadLineEntries(text)) {
    const size_t end = line.key.find_first_of(": \t");
    if (end == std::string::npos) continue;
    const std::vector<std::string_view> words =
        SplitWords(std::string_view(line.key).substr(end + 1));
    // YAML has lists and matrices under some of the same keys, and tables have such ids.
    if (line.key[end] != ':' || words.size() < 2 || words[0].find_first_of("[{!") == 0) continue;
    root.children.push_back({line.key.substr(0, end), line.line, {words.begin(), words.end()}});
  }
  IntrinsicsFile file{"KITTI", {}};
  for (int index = 0; index < kMostCameras; ++index) AddKittiCameras(root, index, file.cameras);
  if (file.cameras.empty()) return std::nullopt;
  return file;
}

// Five lines of numbers: the direct and the inverse polynomial, the centre, the affine terms and
// the size. Rows come before columns throughout.
std::optional<IntrinsicsFile> ReadOcamCalib(std::string_view text) {
  std::vector<Entry> lines = ReadLineEntries(text);
  const bool shaped = lines.size() == 5 && IsPolynomial(lines[0]) && IsPolynomial(lines[1]) &&
                      lines[2].values.size() == 2 && lines[3].values.size() == 3;
  if (!shaped && text.substr(0, 4096).find("ocam_model") == std::string_view::npos)
    return std::nullopt;
  if (!shaped) {
    throw InputError(
        "it does not have OCamCalib's five lines of numbers: two polynomials, each after its "
        "count, the centre, the affine terms and the size; export it again");
  }
  const std::vector<double> direct = lines[0].Numbers();
  if (direct.size() < 2) lines[0].Refuse("has no coefficients; export it again");
  const std::vector<double> centre = lines[2].Numbers();
  const std::vector<int> size = lines[4].Counts(2);
  Intrinsics lens{"scaramuzza", size[1],   size[0],   -direct[1],
                  -direct[1],   centre[1], centre[0], lines[3].Numbers()};
  lens.distortion.insert(lens.distortion.end(), direct.begin() + 1, direct.end());
  return IntrinsicsFile{"OCamCalib", {{"", lens}}};
}

}  // namespace boresight::intrinsics
