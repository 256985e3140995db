#pragma once

#include <filesystem>
#include <string>

#include "boresight/v1/calibration.pb.h"
#include "client/job_file/job_file.h"
#include "tests/support/temp_dir.h"

namespace boresight::test {

// A simulated LiDAR and camera looking at a box, as files. The job passes.
class Scene {
 public:
  struct Options {
    bool box_present = true;
  };

  Scene() : Scene(Options{}) {}
  explicit Scene(const Options& options);

  const std::filesystem::path& job_path() const { return job_path_; }
  const client::JobFile& job() const { return job_; }
  const client::LocalFile& cloud() const { return FileOf(".pcd"); }
  const client::LocalFile& image() const { return FileOf(".jpg"); }

  // Writes a job file beside the first, with one piece of its text replaced.
  std::filesystem::path Edited(const std::string& from, const std::string& to) const;

  // Whether the result has the camera where it really is.
  bool IsAccurate(const v1::Calibration& result) const;

 private:
  const client::LocalFile& FileOf(const std::string& extension) const;

  TempDir dir_;
  std::filesystem::path job_path_;
  client::JobFile job_;
  v1::Pose lidar_from_camera_;
};

}  // namespace boresight::test
