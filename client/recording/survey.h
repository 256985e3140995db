#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "client/recording/track.h"

namespace boresight::recording {

// Topics are named with or without their leading slash.
struct SurveyRequest {
  std::set<std::string> topics;  // Of sensors, intrinsics or transforms.
  double spacing_s = 0;          // Sensors' frames that follow sooner are passed over.
  bool glimpses = true;
  bool lists_all = false;  // Those that are passed over are still listed in `Stock::all`.
};

// What one topic held.
struct Stock {
  Topic topic;
  std::string frame_id;
  Track track;
  Track all;            // On request, with the frames that `track` passes over. It has no glimpses.
  uint64_t points = 0;  // In a cloud.
  std::optional<CameraInfo> info;
  bool info_changes = false;
  Frames transforms;

  int readable = 0;
  int unreadable = 0;
  std::string first_fault;
  std::optional<int64_t> last_ns;
};

// All that a job needs of a recording, from one pass through it.
class Survey {
 public:
  Survey(const Recording& recording, const SurveyRequest& request);

  const Contents& contents() const { return contents_; }

  bool Has(const std::string& topic) const;

  // One of the request's topics. Unless it has readable messages of one of these kinds, this throws
  // a ReadError that lists the topics which have. `what` names the kinds, in the plural.
  Stock& Get(const std::string& topic, const std::set<Kind>& kinds, std::string_view what);

 private:
  void Take(const Message& message, Stock& stock, const SurveyRequest& request);
  [[noreturn]] void FailFor(const std::string& topic, const std::set<Kind>& kinds,
                            std::string_view what) const;

  Contents contents_;
  std::map<std::pair<std::string, Kind>, Stock> stocks_;
};

}  // namespace boresight::recording
