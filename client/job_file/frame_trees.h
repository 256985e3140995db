#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "client/job_file/recordings.h"

// The trees of frames that a job file refers to.
namespace boresight::client {

struct FrameTree {
  bool Has(const std::string& frame) const { return frames.Has(frame); }

  recording::Frames frames;
  const Recorded* recorded = nullptr;  // Null for a URDF.
};

// The URDF's, or one for each recording that has the topic. Never none.
std::vector<FrameTree> ReadFrameTrees(const Field& nominals, const NamedFiles& files,
                                      Recordings& recordings);

// One for each recording that has this topic. A fault is blamed on `field`.
std::vector<FrameTree> RecordedFrameTrees(const Field& field, const std::string& topic,
                                          Recordings& recordings);

// Fails at `field`, and lists the frames, unless this is one of them.
void CheckKnown(const Field& field, const std::string& frame, const recording::Frames& frames,
                std::string_view advice = "");

// The frame that the sensor's entry names, or else its messages, or else its own name.
std::string FrameOf(const Field& sensor, const Recordings& recordings);

}  // namespace boresight::client
