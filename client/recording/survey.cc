#include "client/recording/survey.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.h"

namespace boresight::recording {
namespace {

using base::Quoted;

bool IsOfSensor(Kind kind) { return kind != Kind::kCameraInfo && kind != Kind::kTransforms; }

bool IsDue(const Stock& stock, int64_t time_ns, const SurveyRequest& request) {
  return !stock.last_ns || std::abs(Seconds(time_ns - *stock.last_ns)) >= request.spacing_s;
}

// What to do about a type that looks like a sensor's and is not ROS's own.
std::string_view AdviceOn(const Topic& topic) {
  if (topic.encoding != "ros1" && topic.encoding != "cdr")
    return " Only the encodings ros1 and cdr are read.";
  for (const char* raw : {"Packet", "CustomMsg", "VelodyneScan", "PandarScan"}) {
    if (topic.type.find(raw) != std::string::npos)
      return " Have the driver publish standard messages, and record those.";
  }
  return "";
}

}  // namespace

Survey::Survey(const Recording& recording, const SurveyRequest& request) {
  std::set<std::string> names;
  for (const std::string& topic : request.topics) names.insert(FrameName(topic));
  std::map<const Topic*, Stock*> stocks;  // Null for those that are not asked for.
  const auto wants = [&](const Topic& topic, int64_t time_ns) {
    const auto [entry, is_new] = stocks.try_emplace(&topic);
    if (is_new && names.contains(FrameName(topic.name)) && KindOf(topic) != Kind::kOther) {
      entry->second = &stocks_[{FrameName(topic.name), KindOf(topic)}];
      if (entry->second->topic.name.empty()) entry->second->topic = topic;
    }
    const Stock* stock = entry->second;
    return stock != nullptr && topic.encoding == stock->topic.encoding &&
           (request.lists_all || IsDue(*stock, time_ns, request));
  };
  contents_ = recording.Scan({wants, [&](const Message& message) {
                                Stock& stock = *stocks.at(&message.topic);
                                try {
                                  Take(message, stock, request);
                                  ++stock.readable;
                                } catch (const ReadError& error) {
                                  if (stock.unreadable++ == 0) stock.first_fault = error.what();
                                }
                              }});
}

void Survey::Take(const Message& message, Stock& stock, const SurveyRequest& request) {
  const std::string& encoding = message.topic.encoding;
  const Kind kind = KindOf(message.topic);
  if (kind == Kind::kTransforms) {
    for (const Link& link : ReadTransforms(message.bytes, encoding)) stock.transforms.Add(link);
    return;
  }
  if (stock.frame_id.empty()) stock.frame_id = ReadFrameId(message.bytes, encoding);
  if (kind == Kind::kCameraInfo) {
    CameraInfo info = ReadCameraInfo(message.bytes, encoding);
    // A driver may start before it has loaded its calibration.
    const bool was_calibrated = stock.info && stock.info->k[0] != 0;
    if (was_calibrated && info != *stock.info) stock.info_changes = true;
    if (!was_calibrated) stock.info = std::move(info);
  }
  if (!IsOfSensor(kind)) return;
  if (kind == Kind::kCloud) {
    const Cloud cloud = ReadAnyCloud(message.topic, message.bytes);
    stock.points = std::max(stock.points, uint64_t{cloud.width} * cloud.height);
  }
  if (IsDue(stock, message.time_ns, request)) {
    const auto glimpse =
        request.glimpses ? std::optional(GlimpseOf(message.topic, message.bytes)) : std::nullopt;
    stock.track.Add(message.time_ns, message.place, glimpse ? &*glimpse : nullptr);
    stock.last_ns = message.time_ns;
  }
  if (request.lists_all) stock.all.Add(message.time_ns, message.place, nullptr);
}

bool Survey::Has(const std::string& topic) const {
  return std::ranges::any_of(contents_.topics, [&](const Topic& other) {
    return other.messages > 0 && FrameName(other.name) == FrameName(topic);
  });
}

Stock& Survey::Get(const std::string& topic, const std::set<Kind>& kinds, std::string_view what) {
  for (const Kind kind : kinds) {
    const auto found = stocks_.find({FrameName(topic), kind});
    if (found == stocks_.end()) continue;
    if (found->second.readable > 0) return found->second;
    if (found->second.unreadable > 0)
      throw ReadError(fmt::format("on {}, {}", Quoted(topic), found->second.first_fault));
  }
  FailFor(topic, kinds, what);
}

void Survey::FailFor(const std::string& topic, const std::set<Kind>& kinds,
                     std::string_view what) const {
  std::string fault = fmt::format("the recording has no topic {}.", Quoted(topic));
  std::vector<std::string> right;
  for (const Topic& other : contents_.topics) {
    const bool fits = kinds.contains(KindOf(other));
    if (fits && other.messages > 0) right.push_back(base::Printable(other.name));
    if (FrameName(other.name) != FrameName(topic)) continue;
    fault = fits ? fmt::format("the topic {} has no messages.", Quoted(topic))
                 : fmt::format("the topic {} holds {}, not {}.{}", Quoted(topic),
                               base::Printable(other.type), what, AdviceOn(other));
  }
  throw ReadError(fault + (contents_.cut_off ? " The recording is cut off." : "") +
                  (right.empty()
                       ? fmt::format(" None of its topics has {}; `boresight inspect` "
                                     "lists them.",
                                     what)
                       : fmt::format(" These have {}: {}.", what, fmt::join(right, ", "))));
}

}  // namespace boresight::recording
