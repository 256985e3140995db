// The calibration files of KITTI's raw recordings.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/text.h"
#include "client/exchange/legend.h"

namespace boresight::exchange {
namespace {

// Lines of a key, a colon and numbers.
class KittiFile {
 public:
  explicit KittiFile(const fs::path& path) : file_(TextFile::Read(path)) {
    size_t number = 0;
    for (const std::string_view line : LinesOf(file_.text)) {
      const size_t colon = line.find(':');
      const std::vector<std::string_view> key = WordsOf(line.substr(0, colon));
      ++number;
      if (colon == std::string_view::npos || key.size() != 1) continue;
      lines_.emplace(key[0], std::pair(number, std::string(line.substr(colon + 1))));
    }
  }

  bool Has(const std::string& key) const { return lines_.contains(key); }

  std::vector<double> Numbers(const std::string& key, size_t count) const {
    if (!Has(key)) Refuse(file_.path, fmt::format("'{}' is missing. Add it.", key));
    if (lines_.count(key) > 1) Fail(key, "is given twice. Keep one.");
    const std::vector<std::string_view> words = WordsOf(lines_.find(key)->second.second);
    std::vector<double> numbers;
    for (const std::string_view word : words) {
      if (const auto number = NumberIn(word)) numbers.push_back(*number);
    }
    if (numbers.size() != count || words.size() != count)
      Fail(key, fmt::format("needs {} numbers with decimal points, parted by blanks.", count));
    return numbers;
  }

  Transform Pose(const std::string& rotation, const std::vector<double>& translation_m) const {
    const auto pose = FromMatrix(Numbers(rotation, 9), translation_m);
    if (!pose) Fail(rotation, "is not a rotation. Correct it.");
    return *pose;
  }

  Transform Pose(const std::string& suffix = "") const {
    return Pose("R" + suffix, Numbers("T" + suffix, 3));
  }

  v1::Intrinsics Lens(const std::string& key, const std::vector<double>& matrix,
                      const std::string& size_key) const {
    const std::vector<double> size = Numbers(size_key, 2);
    for (const double pixels : size) {
      if (pixels < 1 || pixels > 1e6 || pixels != std::round(pixels))
        Fail(size_key, "is not an image's width and height. Correct it.");
    }
    const auto lens = PinholeLens(matrix, static_cast<int>(size[0]), static_cast<int>(size[1]));
    if (!lens) Fail(key, "does not start with a camera matrix that has no skew. Correct it.");
    return *lens;
  }

 private:
  [[noreturn]] void Fail(const std::string& key, std::string_view fault) const {
    Refuse(fmt::format("{}:{}: {} {}", file_.path.string(), lines_.find(key)->second.first, key,
                       fault));
  }

  TextFile file_;
  std::multimap<std::string, std::pair<size_t, std::string>> lines_;
};

// Each gives the camera its lens, and returns its pose from the raw camera 00.
Transform ReadRawCamera(const KittiFile& file, const std::string& xx, v1::Sensor& camera) {
  if (file.Has("D" + xx)) {
    *camera.mutable_intrinsics() = file.Lens("K" + xx, file.Numbers("K" + xx, 9), "S" + xx);
    for (const double k : file.Numbers("D" + xx, 5)) camera.mutable_intrinsics()->add_distortion(k);
  }
  return file.Pose(xx);
}

// P_rect_xx is K [I | t], and applies after R_rect_00.
Transform ReadRectifiedCamera(const KittiFile& file, const std::string& xx, v1::Sensor& camera) {
  const std::vector<double> p = file.Numbers("P_rect" + xx, 12);
  const v1::Intrinsics k = *camera.mutable_intrinsics() = file.Lens(
      "P_rect" + xx, {p[0], p[1], p[2], p[4], p[5], p[6], p[8], p[9], p[10]}, "S_rect" + xx);
  return file.Pose("R_rect_00",
                   {(p[3] - k.cx() * p[11]) / k.fx(), (p[7] - k.cy() * p[11]) / k.fy(), p[11]});
}

void ReadKittiCameras(const KittiFile& file, bool rectified, Source& source) {
  constexpr int kMostCameras = 100;
  for (int i = 0; i < kMostCameras; ++i) {
    const std::string xx = fmt::format("_{:02}", i);
    if (i > 0 && !file.Has("K" + xx) && !file.Has("P_rect" + xx)) continue;
    Statement camera = {"image" + xx, v1::SENSOR_KIND_CAMERA, "image" + xx, Transform()};
    const Transform pose = Inverse(rectified ? ReadRectifiedCamera(file, xx, camera.details)
                                             : ReadRawCamera(file, xx, camera.details));
    // A rig with fewer than four cameras repeats the first.
    if (i > 0 && DistanceM(pose, source.frames.links().at("image_00").parent_from_child) < 1e-9 &&
        AngleRad(pose, source.frames.links().at("image_00").parent_from_child) < 1e-9)
      continue;
    source.Add({"cam0", camera.frame, pose, "", false}, source.path.string());
    source.sensors.push_back(std::move(camera));
  }
  if (!rectified && file.Has("R_rect_00") && file.Numbers("R_rect_00", 9)[0] != 1) {
    source.notes.emplace_back(
        "These are the raw cameras. For rectified images, as in KITTI's `sync` drives, import with "
        "--rectified.");
  }
}

void AddVelodyne(const KittiFile& file, const std::string& frame, Source& source) {
  source.Add({"cam0", frame, file.Pose(), "", false}, source.path.string());
  source.sensors.push_back({frame, v1::SENSOR_KIND_LIDAR, frame, Transform()});
}

}  // namespace

void ReadKitti(Source& source, const ReadOptions& options) {
  const fs::path folder = FolderOf(source.path);
  const std::string given = source.path.filename().string();
  const bool is_other = fs::is_directory(source.path) || given.starts_with("calib_velo_to_cam.") ||
                        given == "calib_imu_to_velo.txt" || given == "boresight.txt";
  const KittiFile cameras(is_other ? folder / "calib_cam_to_cam.txt" : source.path);
  ReadKittiCameras(cameras, options.rectified, source);
  // An export to standard output has two files in one.
  if (cameras.Has("R")) return AddVelodyne(cameras, "velodyne", source);

  constexpr std::string_view kStem = "calib_velo_to_cam";
  for (const fs::path& path : EntriesOf(folder)) {
    const std::string stem = path.stem().string();
    if (path.extension() == ".txt" && (stem == kStem || stem.starts_with(std::string(kStem) + ".")))
      AddVelodyne(KittiFile(path), "velodyne" + base::Printable(stem.substr(kStem.size())), source);
  }
  source.cameras_only = !source.frames.Has("velodyne");
  if (!source.cameras_only && fs::exists(folder / "calib_imu_to_velo.txt")) {
    const Transform velodyne_from_imu = KittiFile(folder / "calib_imu_to_velo.txt").Pose();
    const Transform cam0_from_velodyne = source.frames.links().at("velodyne").parent_from_child;
    if (velodyne_from_imu != Transform()) {
      source.Add({"imu", "cam0", Inverse(cam0_from_velodyne * velodyne_from_imu), "", false},
                 source.path.string());
    }
  }
  if (fs::exists(folder / "boresight.txt"))
    AddLegend(source.files.emplace_back(TextFile::Read(folder / "boresight.txt")), source);
}

}  // namespace boresight::exchange
