#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "boresight/v1/spec.pb.h"
#include "client/job_file/field.h"
#include "client/job_file/named_files.h"
#include "client/recording/moments.h"
#include "client/recording/survey.h"

namespace boresight::client {

using Sensors = google::protobuf::RepeatedPtrField<v1::Sensor>;

inline constexpr const char* kStaticTransforms = "/tf_static";

// Makes a fault in a recording a fault of the field that names it.
template <typename Action>
decltype(auto) Blaming(const Field& field, const Action& action) {
  try {
    return action();
  } catch (const recording::ReadError& error) {
    field.Fail(error.what());
  }
}

// One recording of a job file, once it has been read through.
struct Recorded {
  struct Source {
    Field field;  // Its key is the sensor's name.
    recording::Stock* stock;
  };

  // The sensor's topic, if it has one here.
  const recording::Stock* StockOf(const std::string& sensor) const;

  Field field;
  std::string name;
  recording::MomentOptions options;
  std::shared_ptr<const recording::Recording> recording;
  std::unique_ptr<recording::Survey> survey;
  std::vector<Source> sources = {};
  std::vector<std::string> notes = {};
  bool is_drive = false;  // Its shots are of the surroundings alone.
};

using Recordings = std::vector<Recorded>;

// Those under the key `recording`, if it is there. `sensors` may be empty, when they are a rig's.
Recordings ReadRecordings(const Field& top, const Sensors& sensors, const NamedFiles& files,
                          bool are_drives);

// Whether a job's recordings are of drives. Its station would bring targets.
inline bool HasNoTargets(const v1::JobSpec& spec) {
  return spec.targets().empty() && spec.station().empty();
}

// The first that has the topic which the field names; failing that, the first of all.
Recorded& RecordingWith(const Field& topic, Recordings& recordings);

// Makes shots of it, and says so in the spec. A shot that is taken under way sets the spec's
// `moving`, and none is taken unless `may_move`.
void AddRecordedShots(Recorded& recorded, bool may_move, NamedFiles& files, v1::JobSpec& spec);

// The topic of an input that AddRecordedShots took from this recording; nothing for any other.
std::optional<std::string> TopicOfInput(const v1::Input& input, const v1::RecordingUse& use);

}  // namespace boresight::client
