#include <CLI/CLI.hpp>
#include <cstdlib>
#include <iostream>

#include "base/text.h"
#include "client/cli/commands.h"

namespace boresight::cli {
namespace {

class CommandLine {
 public:
  CommandLine() : app_("Calibrates a vehicle's LiDARs and cameras.", "boresight") {
    app_.set_version_flag("--version", "boresight " BORESIGHT_VERSION);
    app_.require_subcommand(0, 1);
    if (const char* server = std::getenv("BORESIGHT_SERVER")) arguments_.server = server;
    AddServer(app_);
    AddCalibrate();
    AddEvaluate();
    AddJobCommands();
    AddShow();
    AddVehicle(Add("history", History, "List a vehicle's calibrations", "van-042"))->required();
    Add("inspect", Inspect, "Say what a cloud, image or calibration file holds", "roof.pcd")
        .add_option("file", arguments_.file, "The file to read")
        ->required();
  }

  int Execute(int argc, char** argv) {
    try {
      app_.parse(argc, argv);
    } catch (const CLI::Success& help) {
      return app_.exit(help);
    } catch (const CLI::ParseError& error) {
      std::cerr << "boresight: " << base::Printable(error.what()) << "\nSee --help.\n";
      return kBadInput;
    }
    if (command_) return Run(command_, arguments_);
    std::cerr << app_.help();
    return kBadInput;
  }

 private:
  CLI::App& Add(const std::string& name, Command command, const std::string& description,
                const std::string& example) {
    CLI::App& app = *app_.add_subcommand(name, description);
    app.footer("Example: boresight " + name + " " + example);
    app.callback([this, command] { command_ = command; });
    AddServer(app);
    app.add_flag("--json", arguments_.json, "Print JSON, and nothing else, on standard output");
    return app;
  }

  void AddServer(CLI::App& app) {
    app.add_option("--server", arguments_.server,
                   "The server (default: $BORESIGHT_SERVER, else a private one)")
        ->type_name("HOST:PORT");
  }

  CLI::Option* AddOut(CLI::App& app) {
    return app.add_option("--out", arguments_.out_dir, "Save the result's pictures here")
        ->type_name("DIR");
  }

  CLI::Option* AddVehicle(CLI::App& app, const std::string& name = "vehicle",
                          const std::string& description = "The vehicle's name") {
    return app.add_option_function<std::string>(
        name, [this](const std::string& vehicle) { arguments_.vehicle = vehicle; }, description);
  }

  void AddCalibrate() {
    CLI::App& app = Add("calibrate", Calibrate, "Upload a job's captures, run it, show the result",
                        "job.yaml --out pictures");
    app.add_option("job", arguments_.file, "The job file")->required();
    AddVehicle(app, "--vehicle", "Replaces the job file's vehicle");
    app.add_option("--request-id", arguments_.request_id,
                   "Makes the command safe to repeat: the same id gives the same job");
    app.add_flag("--detach", arguments_.detach, "Print the job's id and do not wait")
        ->excludes(AddOut(app));
  }

  void AddEvaluate() {
    CLI::App& app = Add("evaluate", Evaluate, "Measure a stored calibration against new captures",
                        "slit-box.yaml --version 3");
    app.add_option("job", arguments_.file, "The job file")->required();
    AddVehicle(app, "--vehicle", "Replaces the job file's vehicle");
    app.add_option("--version", arguments_.version, "This version instead of the active one");
  }

  void AddJobCommands() {
    CLI::App& jobs = Add("jobs", Jobs, "List jobs, newest first", "--state queued,running");
    AddVehicle(jobs, "--vehicle", "Only this vehicle's");
    jobs.add_option("--state", arguments_.states,
                    "Only these: queued, running, succeeded, failed, cancelled")
        ->delimiter(',');

    const std::string example = "3f9c2b7e5a1d4c60";
    CLI::App& watch = Add("watch", Watch, "Follow a job to its end, show the result", example);
    watch.add_option("job", arguments_.job_id, "The job's id")->required();
    AddOut(watch);

    Add("cancel", Cancel, "End a queued or running job", example)
        .add_option("job", arguments_.job_id, "The job's id")
        ->required();
  }

  void AddShow() {
    CLI::App& app =
        Add("show", Show, "Show a vehicle's calibration, or a job", "van-042 --version 3");
    CLI::Option* vehicle = AddVehicle(app);
    app.add_option("--version", arguments_.version, "This version instead of the active one")
        ->needs(vehicle);
    app.add_option("--job", arguments_.job_id, "This job instead of a vehicle")->excludes(vehicle);
    AddOut(app);
  }

  CLI::App app_;
  Arguments arguments_;
  Command command_ = nullptr;
};

}  // namespace
}  // namespace boresight::cli

int main(int argc, char** argv) { return boresight::cli::CommandLine().Execute(argc, argv); }
