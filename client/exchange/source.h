#pragma once

#include <array>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "boresight/v1/description.pb.h"
#include "boresight/v1/spec.pb.h"
#include "client/exchange/text_file.h"
#include "client/exchange/transforms.h"
#include "client/local_file.h"

// What another tool's files say about a vehicle, in one form for all formats.
namespace boresight::exchange {

namespace fs = std::filesystem;

// What is known of a sensor: from a flag, a rig, a legend or the format itself.
struct Statement {
  std::string name;
  v1::SensorKind kind = v1::SENSOR_KIND_UNSPECIFIED;
  std::string frame = {};                           // Empty if it is to be found by the name.
  std::optional<Transform> frame_from_sensor = {};  // Absent if the frame's axes are not known.
  v1::Sensor details = {};                          // Its lens, and whatever else a rig gives it.
};

// Where a number stands in a file's text. One that the file leaves out has no size, and is written
// between `before` and `after`.
struct Slot {
  size_t at = 0;
  size_t size = 0;
  std::string before = {};
  std::string after = {};
};

// Where a link is written down.
struct Joint {
  std::string name;
  std::string where;  // Such as `van.urdf:12`.
  size_t file = 0;    // Among the source's.
  XyzRpy numbers = {};
  std::array<std::optional<Slot>, 6> slots = {};  // Absent for a number that is computed or shared.
  bool known = true;  // False if the origin cannot be evaluated. The link then counts as moving.
};

struct Source {
  // Throws base::Error, blaming `where`, if the child already has a parent.
  void Add(const recording::Link& link, const std::string& where);

  std::string format;
  fs::path path;  // As the user named it.
  std::vector<TextFile> files = {};
  recording::Frames frames = {};
  std::map<std::string, Joint> joints = {};  // By child, for the formats that can be written into.
  std::vector<v1::KitEntry> kit = {};

  std::vector<Statement> sensors = {};  // Those that the files make certain.
  bool has_legend = false;              // Whether those are all, as an export listed them.
  std::string reference = {};           // From a legend.
  bool cameras_only = false;
  std::vector<client::LocalFile> uploads = {};
  std::vector<std::string> notes = {};
};

// What a format leaves open.
struct ReadOptions {
  bool rectified = false;
  std::optional<std::array<int, 2>> image_size = {};
  std::string topic = "/tf_static";
};

// One for each format, in the file of its name. Each is given a source with its format and path,
// and throws base::Error or recording::ReadError.
void ReadApollo(Source& source, const ReadOptions& options);
void ReadAutoware(Source& source, const ReadOptions& options);
void ReadKalibr(Source& source, const ReadOptions& options);
void ReadKitti(Source& source, const ReadOptions& options);
void ReadNuscenes(Source& source, const ReadOptions& options);
void ReadOpenCv(Source& source, const ReadOptions& options);
void ReadRos2(Source& source, const ReadOptions& options);
void ReadStaticTransforms(Source& source, const ReadOptions& options);
void ReadUrdf(Source& source, const ReadOptions& options);

// `lidar`, `scanner` or `camera`. Unspecified for any other word.
v1::SensorKind KindNamed(std::string_view word);

// The sensor takes its lens from that camera of a file that the server will read.
void UseLensFile(const fs::path& path, const std::string& camera, bool rectified,
                 v1::Sensor& sensor, std::vector<client::LocalFile>& uploads);

// A lens from its camera matrix by rows. Nothing if that has a skew or another last row than 0 0 1.
std::optional<v1::Intrinsics> PinholeLens(std::span<const double> matrix, int width, int height);

}  // namespace boresight::exchange
