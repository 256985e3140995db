#pragma once

#include <gmock/gmock.h>

#include <optional>

#include "tests/e2e/programs.h"
#include "tests/e2e/scene.h"
#include "tests/support/protos.h"

namespace boresight::test {

MATCHER_P2(Exits, status, message, "") {
  *result_listener << "status " << arg.status << "\n" << arg.out << arg.err;
  return arg.status == status && arg.err.find(message) != std::string::npos;
}

// An empty data folder, and a scene that is simulated when a test first asks for it.
class EndToEnd : public testing::Test {
 protected:
  const Scene& scene() { return scene_ ? *scene_ : scene_.emplace(); }

  // Returns the job's id.
  std::string Submit(const client::Client& client) {
    client.Upload(scene().job().files);
    return client.Submit(scene().job().spec).job_id();
  }

  // Waits for the job to end, and gives each state that it was in.
  static std::vector<v1::JobState> Life(const client::Client& client, const std::string& job_id) {
    std::vector<v1::JobState> states;
    client.Watch(job_id, {.on_event = [&](const v1::JobEvent& event) {
                   if (event.stage() == v1::STAGE_UNSPECIFIED) states.push_back(event.state());
                 }});
    return states;
  }

  static constexpr v1::JobState kQueued = v1::JOB_STATE_QUEUED;
  static constexpr v1::JobState kRunning = v1::JOB_STATE_RUNNING;
  static constexpr v1::JobState kSucceeded = v1::JOB_STATE_SUCCEEDED;
  static constexpr v1::JobState kFailed = v1::JOB_STATE_FAILED;
  static constexpr v1::JobState kCancelled = v1::JOB_STATE_CANCELLED;

  TempDir dir;
  std::filesystem::path data_dir = dir / "data";

 private:
  std::optional<Scene> scene_;
};

}  // namespace boresight::test
