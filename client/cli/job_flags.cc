// The flags of the commands that run and show jobs.

#include "client/cli/command_line.h"

namespace boresight::cli {

void CommandLine::AddJobFile(CLI::App& app) {
  app.add_option("job", arguments_.file, "The job file")->required();
  AddVehicle(app, "--vehicle", "Replaces the job file's vehicle");
  app.add_option("--station", arguments_.station, "Replaces the job file's station");
}

void CommandLine::AddStart(CLI::App& app) {
  app.add_option("--request-id", arguments_.request_id,
                 "Makes the command safe to repeat: the same id gives the same job");
  app.add_flag("--detach", arguments_.detach, "Print the job's id and do not wait")
      ->excludes(AddOut(app));
  app.add_flag("--full-resolution", arguments_.full_resolution,
               "Draw the overlays at the size of their images, however large");
  app.add_option("--pictures", arguments_.pictures,
                 "Draw them with the result, or once they are asked for (default: "
                 "$BORESIGHT_PICTURES, else now)")
      ->type_name("now|later");
}

void CommandLine::AddExclude(CLI::App& app) {
  app.add_option("--exclude", arguments_.exclude,
                 "Shots to leave out, such as 3,7; the others keep their numbers")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->type_name("SHOTS");
}

CLI::App& CommandLine::AddSubmitting(const std::string& name, Command command,
                                     const std::string& description, const std::string& example) {
  CLI::App& app = Add(name, command, description, example);
  AddJobFile(app);
  AddStart(app);
  return app;
}

void CommandLine::AddCalibrate() {
  CLI::App& app =
      AddSubmitting("calibrate", Calibrate, "Upload a job's captures, run it, show the result",
                    "job.yaml --out pictures");
  AddRepeatable(app, "--changed", arguments_.changed, "SENSOR",
                "A sensor that was replaced or remounted");
  AddUnitFlag(app);
  AddNoActivate(app);
}

void CommandLine::AddEvaluate() {
  CLI::App& app = Add("evaluate", Evaluate, "Measure a stored calibration against new captures",
                      "drive.yaml --version 3 --out pictures");
  AddJobFile(app);
  AddOut(app);
  app.add_option("--version", arguments_.version, "This version instead of the active one");
}

void CommandLine::AddJobCommands() {
  CLI::App& jobs = Add("jobs", Jobs, "List jobs, newest first", "--state queued,running");
  AddVehicle(jobs, "--vehicle", "Only this vehicle's");
  jobs.add_option("--station", arguments_.station, "Only this station's");
  jobs.add_option("--state", arguments_.states,
                  "Only these: queued, running, succeeded, failed, cancelled")
      ->delimiter(',');

  const std::string example = "3f9c2b7e5a1d4c60";
  CLI::App& watch = Add("watch", Watch, "Follow a job to its end, show the result", example);
  watch.add_option("job", arguments_.job_id, "The job's id")->required();
  AddOut(watch);

  CLI::App& rerun = Add("rerun", Rerun, "Run a job again from its stored captures", example);
  rerun.add_option("job", arguments_.job_id, "The job's id")->required();
  AddExclude(rerun);
  AddStart(rerun);

  CLI::App& add = Add("add", AddShots, "Solve a job again with more shots, show the result",
                      example + " roof=5/roof.pcd front=5/front.jpg");
  add.add_option("job", arguments_.job_id, "The job's id")->required();
  add.add_option("captures", arguments_.captures,
                 "One shot. A LiDAR's file may be a pattern. With a recording, each sensor's topic")
      ->type_name("SENSOR=FILE");
  add.add_option("--from", arguments_.file,
                 "Instead, a recording, or a job file of shots with any hints")
      ->type_name("FILE");
  AddExclude(add);
  AddStart(add);

  Add("cancel", Cancel, "End a queued or running job", example)
      .add_option("job", arguments_.job_id, "The job's id")
      ->required();
}

void CommandLine::AddShow() {
  CLI::App& app =
      Add("show", Show, "Show a vehicle's calibration, or a job", "van-042 --version 3");
  CLI::Option* vehicle = AddVehicle(app);
  app.add_option("--version", arguments_.version, "This version instead of the active one")
      ->needs(vehicle);
  app.add_option("--after", arguments_.other_version,
                 "Wait until another version than this is active; 0 for any")
      ->needs(vehicle)
      ->excludes("--version");
  app.add_option("--job", arguments_.job_id, "This job instead of a vehicle")->excludes(vehicle);
  AddOut(app);
}

}  // namespace boresight::cli
