#pragma once

#include <optional>
#include <string>
#include <vector>

namespace boresight::cli {

enum ExitStatus {
  kSuccess = 0,
  kFailure = 1,
  kBadInput = 2,
  kReview = 3,
  kUnreachable = 4,
  kInterrupted = 130,
};

// Everything that a command line can say. Each command reads its own part.
struct Arguments {
  std::string server;  // Empty for a private one.
  bool json = false;
  std::string file;
  std::optional<std::string> vehicle;
  std::optional<int> version;  // Or a layout's number.
  std::string job_id;
  std::string request_id;
  std::vector<std::string> states;
  std::string out_dir;
  bool detach = false;

  // How to reach the server.
  std::string token = {};
  std::string token_file = {};
  std::string ca_file = {};
  std::string certificate_file = {};
  std::string key_file = {};
  bool tls = false;
  bool allow_insecure = false;
  std::optional<int> wait_s = {};

  std::string station = {};
  std::vector<std::string> changed = {};
  std::optional<int> other_version = {};  // The one to compare from, to wait past, or to expect.
  std::string reason = {};
  std::string name = {};  // A token's, a webhook's, a unit's or a target's.
  std::string role = {};

  std::vector<std::string> captures = {};  // Each SENSOR=FILE, or SENSOR=TOPIC.
  std::string format = {};
  std::string frame = {};
  std::string out_file = {};  // `-` for standard output.
  std::string kind = {};      // A target's.
  std::string folder = {};
  bool force = false;
  bool no_activate = false;
  std::vector<std::string> units = {};     // Each SENSOR=SERIAL.
  std::vector<std::string> stations = {};  // A technician's.
  std::string model = {};
  std::string camera = {};  // Which of a calibration file's.
  bool rectified = false;
  bool archived = false;
  bool csv = false;
  std::string url = {};
  std::optional<int64_t> after_sequence = {};
  bool follow = false;
  std::vector<int> exclude = {};  // Shots.
  bool full_resolution = false;

  // What another tool's files leave open. Those that are repeated are SENSOR or SENSOR=VALUE.
  std::vector<std::string> sensors = {};
  std::vector<std::string> optical = {};
  std::vector<std::string> x_forward = {};
  std::vector<std::string> housings = {};
  std::vector<std::string> intrinsics = {};
  std::vector<std::string> joints = {};
  std::string rig_file = {};
  std::string reference = {};
  std::string image_size = {};
  std::string topic = {};
  bool described_names = false;
  std::vector<std::string> stereo_pair = {};   // Left, then right.
  std::vector<std::string> pattern_keys = {};  // Each KEY=VALUE.
  std::string etag = {};
  bool covariance = false;
  bool json_errors = false;
  std::string pictures = "now";  // Or "later".
};

using Command = ExitStatus (*)(const Arguments&);

ExitStatus Calibrate(const Arguments& arguments);
ExitStatus Check(const Arguments& arguments);
ExitStatus SurveyStation(const Arguments& arguments);
ExitStatus Rerun(const Arguments& arguments);
ExitStatus AddShots(const Arguments& arguments);
ExitStatus Evaluate(const Arguments& arguments);
ExitStatus Jobs(const Arguments& arguments);
ExitStatus Watch(const Arguments& arguments);
ExitStatus Cancel(const Arguments& arguments);
ExitStatus Show(const Arguments& arguments);
ExitStatus History(const Arguments& arguments);
ExitStatus Checks(const Arguments& arguments);
ExitStatus Inspect(const Arguments& arguments);

// Runs the command, and turns what it throws into a message and a status.
ExitStatus Run(Command command, const Arguments& arguments);

}  // namespace boresight::cli
