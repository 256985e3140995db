#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "base/text.h"
#include "client/job_file/recorded_inputs.h"
#include "client/job_file/recordings.h"
#include "client/job_file/shots.h"
#include "client/recording/drive.h"

namespace boresight::client {
namespace {

using base::Quoted;
using recording::Moment;

// Chooses one recording's moments, in whichever way its keys ask.
class Chooser {
 public:
  Chooser(Recorded& recorded, bool may_move)
      : recorded_(recorded), field_(recorded.field), may_move_(may_move) {
    const auto from = field_.Find("from_s");
    const auto to = field_.Find("to_s");
    std::vector<const recording::Track*> glimpsed;
    for (const auto& [source, stock] : recorded.sources) {
      for (recording::Track* track : {&stock->track, &stock->all})
        track->Trim(from ? TimeAt(*from) : 0, to ? TimeAt(*to) : INT64_MAX);
      if (stock->track.frames().empty())
        source.Fail("it has no frames between from_s and to_s. Widen them.");
      glimpsed.push_back(&stock->track);
      tracks_.push_back(recorded.is_drive ? &stock->all : &stock->track);
    }
    if (recorded.is_drive) drive_.emplace(glimpsed, tracks_, recorded.options);
  }

  // What a moment's index into a sensor's frames stands for.
  const recording::Frame& FrameOf(size_t sensor, size_t index) const {
    return tracks_[sensor]->frames()[index];
  }

  std::vector<Moment> Choose() {
    const auto times = field_.Find("at_s");
    const auto step = field_.Find("every_s");
    if (times && step) step->Fail("'at_s' gives the times too. Keep one.");
    std::vector<Moment> moments = times    ? AtTimes(*times)
                                  : step   ? AtSteps(*step)
                                  : drive_ ? OfDrive()
                                           : WhenStill();
    for (size_t i = 0; i < tracks_.size(); ++i) {
      if (std::ranges::any_of(moments, [&](const Moment& m) { return !m.frames[i].empty(); }))
        continue;
      recorded_.sources[i].field.Fail(fmt::format(
          "it has no frame in any shot. {} Record all sensors at once, on one recorder.", Spans()));
    }
    return moments;
  }

  double SecondsIn(int64_t time_ns) const {
    return recording::Seconds(time_ns - recorded_.survey->contents().start_ns);
  }

 private:
  int64_t TimeAt(const Field& seconds) const {
    const recording::Contents& contents = recorded_.survey->contents();
    if (seconds.Number() < 0 || seconds.Number() > 4e9)
      seconds.Fail("give seconds from the recording's start.");
    return contents.start_ns +
           std::min(static_cast<int64_t>(1e9 * seconds.Number()), INT64_MAX - contents.start_ns);
  }

  std::string Spans() const {
    std::vector<std::string> spans;
    for (const auto& [source, stock] : recorded_.sources) {
      spans.push_back(fmt::format("{} from {:.1f} to {:.1f} s", Quoted(source.key()),
                                  SecondsIn(stock->track.frames().front().time_ns),
                                  SecondsIn(stock->track.frames().back().time_ns)));
    }
    return fmt::format("The recording has {}.", fmt::join(spans, ", "));
  }

  Moment At(int64_t time_ns) const {
    const bool moving = drive_ && may_move_ && !drive_->IsAtRest(time_ns);
    Moment moment = MomentAt(tracks_, time_ns, recorded_.options.still_s / 2);
    // Under way, the frames must be near to one another, and not merely to the time.
    if (moving && HasEnoughSensors(moment)) moment = drive_->UnderWayAt(time_ns);
    return moment;
  }

  // The same frames twice would count as two measurements.
  static bool SharesAFrame(const Moment& a, const Moment& b) {
    for (size_t i = 0; i < a.frames.size(); ++i) {
      if (!a.frames[i].empty() && a.frames[i] == b.frames[i]) return true;
    }
    return false;
  }

  std::vector<Moment> AtTimes(const Field& times) const {
    std::vector<Moment> moments;
    for (const Field& time : times.Items()) {
      const Moment moment = At(TimeAt(time));
      if (!HasEnoughSensors(moment))
        time.Fail(fmt::format("too few sensors have a frame then. {} Give another time.", Spans()));
      if (std::ranges::any_of(moments, [&](const Moment& m) { return SharesAFrame(m, moment); }))
        time.Fail("an earlier time has the same frame. Keep one.");
      moments.push_back(moment);
    }
    if (moments.empty()) times.Fail("the list is empty. Give a time for each shot.");
    return moments;
  }

  std::vector<Moment> AtSteps(const Field& step) {
    const double step_s = step.Number();
    if (step_s < 0) step.Fail("give the seconds from one shot to the next, or 0 for every frame.");
    // The others have a frame nearest to each of the slowest sensor's.
    const recording::Track* slowest = std::ranges::min(
        tracks_, {}, [](const recording::Track* track) { return track->frames().size(); });
    std::vector<Moment> all;
    double next_s = 0;
    for (const recording::Frame& frame : slowest->frames()) {
      if (SecondsIn(frame.time_ns) < next_s) continue;
      Moment moment = At(frame.time_ns);
      if (!HasEnoughSensors(moment) || (!all.empty() && SharesAFrame(all.back(), moment))) continue;
      all.push_back(std::move(moment));
      next_s = SecondsIn(frame.time_ns) + 0.99 * step_s;
    }
    const size_t count = std::min(all.size(), recorded_.options.most);
    NoteBeyondMost(all.size() - count);
    std::vector<Moment> moments;
    for (size_t i = 0; i < count; ++i) moments.push_back(all[i * all.size() / count]);
    return moments;
  }

  std::vector<Moment> WhenStill() {
    recording::Moments moments = FindStillMoments(tracks_, recorded_.options);
    if (moments.chosen.empty()) {
      field_.Fail(fmt::format(
          "the scene never stood still for {:g} s in two sensors at once. {} Hold each pose for "
          "{:g} s, with nobody else in view; or lower still_s; or name the times with at_s.",
          recorded_.options.still_s, Spans(), 2 * recorded_.options.still_s));
    }
    if (moments.repeats > 0) {
      recorded_.notes.push_back(
          fmt::format("Still moments that repeat a pose, and were left out: {}.", moments.repeats));
    }
    NoteBeyondMost(moments.beyond_most);
    return std::move(moments.chosen);
  }

  std::vector<Moment> OfDrive() const {
    std::vector<Moment> moments = drive_->Choose(/*only_stops=*/!may_move_);
    if (moments.empty() && may_move_) {
      field_.Fail(fmt::format(
          "the vehicle never stopped for {:g} s, and no two sensors have frames within {:g} s of "
          "each other. {} Record all sensors at once, at their full rates.",
          recorded_.options.still_s, recording::Drive::kMostApartS, Spans()));
    }
    if (moments.empty()) {
      field_.Fail(fmt::format(
          "the vehicle never stopped for {:g} s, and the job is not `moving`. {} Record some "
          "stops, or start a job with `moving: true`.",
          recorded_.options.still_s, Spans()));
    }
    return moments;
  }

  void NoteBeyondMost(size_t count) {
    if (count == 0) return;
    recorded_.notes.push_back(fmt::format(
        "Moments beyond max_shots, which were left out: {}. Raise it to use them.", count));
  }

  Recorded& recorded_;
  const Field& field_;
  bool may_move_;
  std::vector<const recording::Track*> tracks_;
  std::optional<recording::Drive> drive_;
};

// Frames of a sparse LiDAR fill in its pattern, and average its noise.
size_t FramesWanted(const Recorded::Source& source, bool one_frame_a_shot) {
  constexpr uint64_t kEnoughPoints = 100'000;
  constexpr uint64_t kLeastLidarPoints = 5000;  // Fewer may be a scanner's.
  const recording::Kind kind = KindOf(source.stock->topic);
  if (const auto frames = source.field.IsMapping() ? source.field.Find("frames") : std::nullopt) {
    if (kind != recording::Kind::kCloud && kind != recording::Kind::kScan)
      frames->Fail("a camera has one frame in a shot. Leave this out.");
    if (frames->Integer() < 1 || frames->Integer() > 100) frames->Fail("give 1 to 100 frames.");
    return frames->Integer();
  }
  if (one_frame_a_shot || source.stock->points < kLeastLidarPoints) return 1;
  return std::clamp<uint64_t>(kEnoughPoints / source.stock->points, 1, 10);
}

}  // namespace

void AddRecordedShots(Recorded& recorded, bool may_move, NamedFiles& files, v1::JobSpec& spec) {
  const bool has_spots = std::ranges::any_of(spec.targets(), &v1::Target::has_laser_spots);
  recorded.options.cameras_see_targets = !has_spots;
  Chooser chooser(recorded, may_move);
  v1::RecordingUse& use = *spec.add_recordings();
  use.set_name(base::Printable(recorded.name));
  use.set_first_shot(spec.shots_size() + 1);
  use.set_cut_off(recorded.survey->contents().cut_off);
  std::vector<v1::Capture> hinted;
  for (const Recorded::Source& source : recorded.sources)
    hinted.push_back(ReadHints(source.field, spec, files));

  std::vector<int> disturbed;
  std::vector<int> under_way;
  for (Moment& moment : chooser.Choose()) {
    v1::Moment& span = *use.add_moments();
    span.set_start_s(chooser.SecondsIn(moment.start_ns));
    span.set_end_s(chooser.SecondsIn(moment.end_ns));
    span.set_moving(moment.moving);
    v1::Shot& shot = *spec.add_shots();
    if (moment.disturbed) disturbed.push_back(spec.shots_size());
    if (moment.moving) under_way.push_back(spec.shots_size());
    for (size_t i = 0; i < recorded.sources.size(); ++i) {
      const Recorded::Source& source = recorded.sources[i];
      std::vector<size_t>& indices = moment.frames[i];
      indices.resize(std::min(indices.size(), FramesWanted(source, has_spots)));
      if (indices.empty()) continue;
      std::ranges::sort(indices);
      v1::Capture& capture = *shot.add_captures() = hinted[i];
      for (const size_t index : indices) {
        const recording::Frame& frame = chooser.FrameOf(i, index);
        const std::string name =
            fmt::format("{}:{}@{:.3f}s", recorded.name, source.stock->topic.name,
                        chooser.SecondsIn(frame.time_ns));
        LocalFile file = Blaming(source.field, [&] {
          return DescribeMessage(recorded.recording, source.stock->topic, frame.place, name);
        });
        // A driver that repeats a frame has measured nothing new.
        if (std::ranges::count(capture.inputs(), file.input.sha256(), &v1::Input::sha256) == 0)
          *capture.add_inputs() = files.Add(std::move(file));
      }
    }
  }
  if (!disturbed.empty()) {
    recorded.notes.push_back(fmt::format(
        "Something else was moving during shots {}. Check in their overlays that the targets were "
        "not.",
        fmt::join(disturbed, ", ")));
  }
  if (!under_way.empty()) {
    spec.set_moving(true);
    recorded.notes.push_back(
        fmt::format("The vehicle was under way in shots {}, so the result allows for the sensors' "
                    "timing. Shots "
                    "from {} stops at different places would give a tighter one.",
                    fmt::join(under_way, ", "), recording::Drive::kEnoughStops));
  }
  for (const std::string& note : recorded.notes) use.add_notes(note);
}

std::optional<std::string> TopicOfInput(const v1::Input& input, const v1::RecordingUse& use) {
  const std::string prefix = use.name() + ":";
  const size_t time = input.name().rfind('@');
  if (!input.name().starts_with(prefix) || time == std::string::npos || time <= prefix.size())
    return std::nullopt;
  return input.name().substr(prefix.size(), time - prefix.size());
}

}  // namespace boresight::client
