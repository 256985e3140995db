// The server reads what it would be sent. Recordings, URDF and job files are read here.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "base/text.h"
#include "client/cli/commands.h"
#include "client/cli/inspection_table.h"
#include "client/cli/talk.h"
#include "client/job_file/field.h"
#include "client/job_file/job_file.h"
#include "client/job_file/recorded_inputs.h"
#include "client/recording/urdf.h"

namespace boresight::cli {
namespace {

namespace fs = std::filesystem;
using client::Error;
using recording::Kind;

// Reaches the server only if there is something to ask it.
class Inspector {
 public:
  explicit Inspector(const Arguments& arguments) : arguments_(arguments) {}

  v1::Inspection Inspect(const client::LocalFile& file) {
    if (!client_) client_ = Connect(arguments_);
    Upload(*client_, {&file, 1});
    return client_->Inspect(file.input);
  }

 private:
  const Arguments& arguments_;
  std::optional<client::Client> client_;
};

void AddFrames(const recording::Frames& frames, v1::Inspection& inspection) {
  for (const auto& [child, link] : frames.links()) {
    v1::Frame& frame = *inspection.add_frames();
    frame.set_name(child);
    frame.set_parent(link.parent);
    *frame.mutable_parent_from_frame() = client::ToPose(link.parent_from_child);
    if (link.moving_joint.empty()) continue;
    inspection.add_notes(fmt::format("The frame {} can move.", base::Quoted(child)));
  }
}

void DescribeFirst(const std::shared_ptr<const recording::Recording>& recording,
                   const recording::Topic& topic, const recording::Place& place,
                   Inspector& inspector, v1::Topic& summary) {
  try {
    const std::string bytes = recording->Fetch(place);
    summary.set_frame_id(recording::ReadFrameId(bytes, topic.encoding));
    if (KindOf(topic) == Kind::kCameraInfo) {
      summary.mutable_first()->set_format("CameraInfo");
      const recording::Lens lens =
          LensOf(recording::ReadCameraInfo(bytes, topic.encoding), /*rectified=*/false);
      *summary.mutable_first()->add_cameras() = client::ToIntrinsics(lens);
    } else {
      *summary.mutable_first() =
          inspector.Inspect(client::DescribeMessage(recording, topic, place, "its first message"));
    }
  } catch (const recording::ReadError& error) {
    summary.mutable_first()->add_notes(error.what());
  } catch (const Error& error) {
    if (error.reason() != v1::ERROR_REASON_INVALID_INPUT) throw;
    summary.mutable_first()->add_notes(error.what());
  }
}

v1::Inspection InspectRecording(const fs::path& path, Inspector& inspector) {
  const auto recording = std::make_shared<const recording::Recording>(std::vector{path});
  std::map<std::pair<std::string, std::string>, recording::Place> firsts;
  recording::Frames frames;
  v1::Inspection inspection;
  const auto wants = [](const recording::Topic& topic, int64_t) {
    if (KindOf(topic) == Kind::kTransforms) return topic.name.ends_with("tf_static");
    return topic.messages == 0 && KindOf(topic) != Kind::kOther;
  };
  const auto take = [&](const recording::Message& message) {
    if (KindOf(message.topic) != Kind::kTransforms) {
      firsts.try_emplace({message.topic.name, message.topic.type}, message.place);
      return;
    }
    try {
      for (const auto& link : recording::ReadTransforms(message.bytes, message.topic.encoding))
        frames.Add(link);
    } catch (const recording::ReadError& error) {
      if (inspection.notes().empty())
        inspection.add_notes(fmt::format("Of the static transforms, {}", error.what()));
    }
  };
  const recording::Contents contents = recording->Scan({wants, take});

  inspection.set_format(contents.format);
  for (const std::string& note : contents.notes) inspection.add_notes(note);
  AddFrames(frames, inspection);
  v1::RecordingSummary& summary = *inspection.mutable_recording();
  summary.set_duration_s(static_cast<double>(contents.end_ns - contents.start_ns) / 1e9);
  summary.set_cut_off(contents.cut_off);
  for (const recording::Topic& topic : contents.topics) {
    v1::Topic& added = *summary.add_topics();
    added.set_name(base::Printable(topic.name));
    added.set_type(base::Printable(topic.type));
    added.set_messages(std::min<uint64_t>(topic.messages, UINT32_MAX));
    const auto first = firsts.find({topic.name, topic.type});
    if (first != firsts.end()) DescribeFirst(recording, topic, first->second, inspector, added);
  }
  return inspection;
}

// A job file may also be only a rig's part of one, or a station's.
v1::Inspection InspectJobFile(const fs::path& path) {
  const client::Field top = client::Field::Load(path);
  v1::JobSpec spec;
  if (top.Find("shots") || top.Find("sequence") || top.Find("recording")) {
    spec = client::ReadJobFile(path).spec;
  } else if (top.Find("sensors")) {
    const v1::Rig rig = client::ReadRigFile(path).rig;
    spec.set_vehicle(rig.vehicle());
    *spec.mutable_sensors() = rig.sensors();
  }
  if (spec.targets().empty() && top.Find("targets"))
    *spec.mutable_targets() = client::ReadStationFile(path).station.targets();

  v1::Inspection inspection;
  inspection.set_format("job file");
  v1::JobSummary& job = *inspection.mutable_job();
  job.set_vehicle(spec.vehicle());
  for (const v1::Sensor& sensor : spec.sensors()) job.add_sensors(sensor.name());
  for (const v1::Target& target : spec.targets()) job.add_targets(target.name());
  job.set_shots(spec.shots_size());
  if (!spec.exclude().empty())
    inspection.add_notes(fmt::format("Excluded shots: {}.", fmt::join(spec.exclude(), ", ")));
  for (const v1::RecordingUse& use : spec.recordings()) {
    const auto note = [&](std::string_view text) {
      inspection.add_notes(fmt::format("{}: {}", use.name(), text));
    };
    int shot = use.first_shot();
    for (const v1::Moment& moment : use.moments())
      note(fmt::format("shot {} is from {:.1f} to {:.1f} s{}.", shot++, moment.start_s(),
                       moment.end_s(), moment.moving() ? ", under way" : ""));
    if (use.cut_off()) note("it is cut off.");
    for (const std::string& text : use.notes()) note(text);
  }
  return inspection;
}

// By its text, so that a job file with a fault is still read as one.
bool IsJobFile(std::string head) {
  std::erase_if(head, [](unsigned char c) { return c == 0 || c == '"' || c == ' ' || c > '~'; });
  const auto has = [&](const std::string& key) {
    return head.starts_with(key) ||
           std::ranges::any_of(std::string_view("\n\r{,"), [&](char before) {
             return head.find(before + key) != std::string::npos;
           });
  };
  return ((has("sensors:") || has("targets:")) && has("kind:")) || has("shots:") ||
         has("sequence:") || has("recording:");
}

v1::Inspection InspectPath(const Arguments& arguments) {
  const fs::path path = arguments.file;
  Inspector inspector(arguments);
  std::error_code absent;
  if (!fs::is_directory(path, absent)) client::CheckReadable(path);
  if (recording::IsRecording(path)) return InspectRecording(path, inspector);
  const std::string head = recording::File(path).Head(64 << 10);
  if (recording::IsUrdf(head)) {
    v1::Inspection inspection;
    inspection.set_format("URDF");
    AddFrames(recording::ReadUrdfFile(path), inspection);
    return inspection;
  }
  if (IsJobFile(head)) return InspectJobFile(path);
  return inspector.Inspect(client::DescribeFile(path, arguments.file));
}

}  // namespace

ExitStatus Inspect(const Arguments& arguments) {
  try {
    const v1::Inspection inspection = InspectPath(arguments);
    Answer(arguments, inspection, InspectionTable(inspection));
    return kSuccess;
  } catch (const recording::ReadError& error) {
    throw Error(v1::ERROR_REASON_INVALID_INPUT,
                fmt::format("{}: {}", arguments.file, error.what()));
  }
}

}  // namespace boresight::cli
