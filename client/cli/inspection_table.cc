#include "client/cli/inspection_table.h"

#include <fmt/format.h>

#include <cmath>

#include "client/cli/columns.h"
#include "client/rotation.h"

namespace boresight::cli {
namespace {

std::string Metres(const v1::Vector3& point) {
  return fmt::format("({:.3f}, {:.3f}, {:.3f}) m", point.x(), point.y(), point.z());
}

std::string Describe(const v1::Intrinsics& lens) {
  return fmt::format("{}, {} x {}, fx {:g}, fy {:g}, cx {:g}, cy {:g}", lens.model(), lens.width(),
                     lens.height(), lens.fx(), lens.fy(), lens.cx(), lens.cy());
}

std::string Describe(const v1::ImageSummary& image) {
  return fmt::format("{} x {} pixels", image.width(), image.height());
}

std::string InAWord(const v1::Inspection& first) {
  if (first.has_cloud()) return fmt::format("{} points", first.cloud().points());
  if (first.has_image()) return Describe(first.image());
  if (!first.cameras().empty()) return Describe(first.cameras(0));
  return first.notes().empty() ? "" : "cannot be used";
}

std::string Topics(const v1::RecordingSummary& recording) {
  if (recording.topics().empty()) return "";
  std::vector<Row> rows = {{"TOPIC", "TYPE", "MESSAGES", "FRAME", "FIRST MESSAGE"}};
  for (const v1::Topic& topic : recording.topics()) {
    rows.push_back({topic.name(), topic.type(), std::to_string(topic.messages()), topic.frame_id(),
                    InAWord(topic.first())});
  }
  return "\n" + Columns(std::move(rows));
}

std::string Frames(const v1::Inspection& inspection) {
  if (inspection.frames().empty()) return "";
  std::vector<Row> rows = {{"FRAME", "PARENT", "XYZ", "RPY"}};
  for (const v1::Frame& frame : inspection.frames()) {
    client::Triple rpy_deg = client::RpyDegFromQuaternion(frame.parent_from_frame().rotation());
    for (double& angle_deg : rpy_deg) angle_deg = std::round(10 * angle_deg) / 10 + 0.0;  // No -0.
    rows.push_back({frame.name(), frame.parent(), Metres(frame.parent_from_frame().translation_m()),
                    fmt::format("({:.1f}) deg", fmt::join(rpy_deg, ", "))});
  }
  return "\n" + Columns(std::move(rows));
}

std::vector<Row> Facts(const v1::Inspection& inspection) {
  std::vector<Row> rows = {{"format", inspection.format()}};
  if (inspection.has_cloud()) {
    const v1::CloudSummary& cloud = inspection.cloud();
    rows.push_back({"points", fmt::format("{}, and {} missing returns", cloud.points(),
                                          cloud.dropped_points())});
    rows.push_back({"centroid", Metres(cloud.centroid_m())});
    rows.push_back(
        {"bounds", Metres(cloud.bounds_m().min()) + " to " + Metres(cloud.bounds_m().max())});
    rows.push_back({"rings", cloud.rings() > 0 ? std::to_string(cloud.rings()) : "no ring field"});
  }
  if (inspection.has_image()) rows.push_back({"size", Describe(inspection.image())});
  for (const v1::ShownBoard& board : inspection.image().boards())
    rows.push_back({"board", fmt::format("{}: {}", board.pattern(), board.keys())});
  for (int i = 0; i < inspection.cameras_size(); ++i) {
    const v1::Intrinsics& lens = inspection.cameras(i);
    const std::string name = i < inspection.camera_names_size() ? inspection.camera_names(i) : "";
    rows.push_back({"camera", (name.empty() ? "" : name + ": ") + Describe(lens)});
    rows.push_back({"distortion", fmt::format("[{:g}]", fmt::join(lens.distortion(), ", "))});
  }
  if (inspection.has_table()) {
    rows.push_back({"table", fmt::format("{} rows of {} values", inspection.table().rows(),
                                         inspection.table().columns())});
  }
  if (inspection.has_recording()) {
    rows.push_back({"length", fmt::format("{:.1f} s{}", inspection.recording().duration_s(),
                                          inspection.recording().cut_off() ? ", cut off" : "")});
  }
  if (inspection.has_job()) {
    const v1::JobSummary& job = inspection.job();
    if (!job.vehicle().empty()) rows.push_back({"vehicle", job.vehicle()});
    rows.push_back({"sensors", fmt::to_string(fmt::join(job.sensors(), ", "))});
    rows.push_back({"targets", job.targets().empty()
                                   ? "none"
                                   : fmt::to_string(fmt::join(job.targets(), ", "))});
    rows.push_back({"shots", std::to_string(job.shots())});
  }
  for (const std::string& note : inspection.notes()) rows.push_back({"note", note});
  for (const v1::Topic& topic : inspection.recording().topics()) {
    for (const std::string& note : topic.first().notes())
      rows.push_back({"note", topic.name() + ": " + note});
  }
  return rows;
}

}  // namespace

std::string InspectionTable(const v1::Inspection& inspection) {
  return Columns(Facts(inspection)) + Topics(inspection.recording()) + Frames(inspection);
}

}  // namespace boresight::cli
