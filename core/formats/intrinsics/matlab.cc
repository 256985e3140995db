// MATLAB's cameraIntrinsics or cameraParameters, or their toStruct, as jsonencode writes them.

#include <algorithm>
#include <utility>

#include "core/formats/intrinsics/layouts.h"

namespace boresight::intrinsics {
namespace {

// Other tools use the same words in snake case, and count pixels from 0.
bool HasExactKey(const Entry& map, std::string_view key) {
  return std::ranges::count(map.children, key, &Entry::key) > 0;
}

Entry MatlabMatrix(const Entry& map) {
  if (const Entry* matrix = map.Find({"K"})) return *matrix;
  if (const Entry* transposed = map.Find({"IntrinsicMatrix"})) {
    transposed->Numbers(9);
    Entry matrix{transposed->key, transposed->line, transposed->Data()};
    for (const auto& [i, j] : {std::pair(1, 3), std::pair(2, 6), std::pair(5, 7)})
      std::swap(matrix.values[i], matrix.values[j]);
    return matrix;
  }
  const Entry& focal = map.Get({"FocalLength"});
  const Entry& centre = map.Get({"PrincipalPoint"});
  const Entry* skew = map.Find({"Skew"});
  focal.Numbers(2);
  centre.Numbers(2);
  return {skew != nullptr ? skew->key : focal.key,
          focal.line,
          {focal.Data()[0], skew != nullptr ? skew->Text() : "0", centre.Data()[0], "0",
           focal.Data()[1], centre.Data()[1], "0", "0", "1"}};
}

// In OpenCV's order: k1 k2 p1 p2, and then any further radial ones.
std::vector<double> MatlabDistortion(const Entry& map) {
  const Entry& radial = map.Get({"RadialDistortion"});
  std::vector<double> c = radial.Numbers();
  if (c.size() != 2 && c.size() != 3 && c.size() != 6)
    radial.Refuse("must have 2, 3 or 6 numbers; correct it");
  const std::vector<double> tangential = map.Get({"TangentialDistortion"}).Numbers(2);
  c.insert(c.begin() + 2, tangential.begin(), tangential.end());
  return c;
}

}  // namespace

void AddMatlabCamera(const Entry& map, IntrinsicsFile& file) {
  if (HasExactKey(map, "MappingCoefficients")) {
    file.cameras.push_back({.name = map.key,
                            .lens = {},
                            .fault = "is MATLAB's fisheyeIntrinsics, which is not read; calibrate "
                                     "it with OCamCalib, Kalibr or OpenCV"});
    return;
  }
  if (!HasExactKey(map, "RadialDistortion") && !HasExactKey(map, "PrincipalPoint")) return;
  // cameraIntrinsicsKB has these in place of the radial and tangential ones.
  const bool fisheye =
      HasExactKey(map, "DistortionCoefficients") && !HasExactKey(map, "RadialDistortion");
  Intrinsics lens = PinholeOf(MatlabMatrix(map), 3);
  if (fisheye) lens.model = "fisheye";
  lens.distortion =
      fisheye ? map.Get({"DistortionCoefficients"}).Numbers(4) : MatlabDistortion(map);
  lens.cx -= 1;
  lens.cy -= 1;
  if (const Entry* size = map.Find({"ImageSize"}); size != nullptr && !size->Data().empty()) {
    lens.height = size->Counts(2)[0];
    lens.width = size->Counts(2)[1];
  }
  file.cameras.push_back({map.key, std::move(lens)});
  file.notes.emplace_back("MATLAB counts pixels from 1, so that is taken off its principal point.");
}

}  // namespace boresight::intrinsics
