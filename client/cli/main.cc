#include <grpc/support/log.h>

#include <CLI/CLI.hpp>
#include <cstdlib>
#include <iostream>

#include "base/text.h"
#include "client/cli/commands.h"
#include "client/cli/event_commands.h"
#include "client/cli/export_commands.h"
#include "client/cli/fleet_commands.h"
#include "client/cli/import_command.h"
#include "client/cli/init/command.h"
#include "client/cli/report_command.h"
#include "client/cli/station_flags.h"
#include "client/cli/target_command.h"

namespace boresight::cli {
namespace {

class CommandLine {
 public:
  CommandLine() : app_("Calibrates a vehicle's LiDARs and cameras.", "boresight") {
    app_.set_version_flag("--version", "boresight " BORESIGHT_VERSION);
    app_.require_subcommand(0, 1);
    app_.footer(
        "Example: boresight init box captures --vehicle van-042\n"
        "         boresight calibrate captures/job.yaml\n"
        "         boresight export van-042 --format urdf");
    ReadEnvironment();
    AddServer(app_);
    AddInit();
    AddTarget();
    AddCalibrate();
    AddSubmitting("check", Check, "Say whether the active calibration fits new captures",
                  "job.yaml");
    AddNoActivate(AddSubmitting("survey", SurveyStation,
                                "Measure where a station's fixed targets stand",
                                "job.yaml --station bay-1"));
    AddEvaluate();
    AddJobCommands();
    AddShow();
    AddImport();
    AddExports();
    AddVehicle(Add("history", History, "List a vehicle's calibrations", "van-042"))->required();
    AddVehicle(Add("checks", Checks, "List a vehicle's latest checks", "van-042"))->required();
    Add("inspect", Inspect, "Say what a capture, a recording or another input holds", "roof.pcd")
        .add_option("file", arguments_.file,
                    "A cloud, scan, image, recording, calibration file, table, URDF or job file")
        ->required();
    AddVersions();
    AddDecisions();
    AddRegistry();
    AddStationCommands([this](const auto&... parts) -> CLI::App& { return Add(parts...); },
                       arguments_);
    AddModels();
    AddTokens();
    AddEvents();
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
  CLI::App& AddPlain(const std::string& name, Command command, const std::string& description,
                     const std::string& example) {
    CLI::App& app = *app_.add_subcommand(name, description);
    app.footer("Example: boresight " + name + " " + example);
    app.callback([this, command] { command_ = command; });
    return app;
  }

  // One that asks a server, and answers with a message.
  CLI::App& Add(const std::string& name, Command command, const std::string& description,
                const std::string& example) {
    CLI::App& app = AddPlain(name, command, description, example);
    AddServer(app);
    app.add_flag("--json", arguments_.json, "Print JSON, and nothing else, on standard output");
    app.add_flag("--json-errors", arguments_.json_errors, "Print an error there too, as JSON")
        ->needs("--json");
    return app;
  }

  void ReadEnvironment() {
    const auto read = [](const char* variable, std::string& value) {
      if (const char* text = std::getenv(variable)) value = text;
    };
    read("BORESIGHT_SERVER", arguments_.server);
    read("BORESIGHT_TOKEN", arguments_.token);
    read("BORESIGHT_TOKEN_FILE", arguments_.token_file);
    read("BORESIGHT_CA", arguments_.ca_file);
    read("BORESIGHT_CERT", arguments_.certificate_file);
    read("BORESIGHT_KEY", arguments_.key_file);
    read("BORESIGHT_PICTURES", arguments_.pictures);
  }

  // No flag takes a secret itself, which every user of the machine could read.
  void AddServer(CLI::App& app) {
    const std::string group = "Connection";
    const auto add = [&](const std::string& flag, std::string& value,
                         const std::string& description) {
      return app.add_option(flag, value, description)->type_name("FILE")->group(group);
    };
    add("--server", arguments_.server,
        "The server (default: $BORESIGHT_SERVER, else a private one)")
        ->type_name("HOST:PORT");
    add("--token-file", arguments_.token_file,
        "Holds a token (default: $BORESIGHT_TOKEN_FILE, else $BORESIGHT_TOKEN)");
    add("--ca", arguments_.ca_file, "Use TLS, and trust this authority (default: $BORESIGHT_CA)");
    add("--cert", arguments_.certificate_file,
        "This client's certificate (default: $BORESIGHT_CERT)");
    add("--key", arguments_.key_file, "Its private key (default: $BORESIGHT_KEY)");
    app.add_flag("--tls", arguments_.tls, "Use TLS, and trust the system's authorities")
        ->group(group);
    app.add_flag("--allow-insecure", arguments_.allow_insecure, "Send the token even without TLS")
        ->group(group);
    app.add_option("--wait", arguments_.wait_s, "How long to keep trying a server that is away")
        ->check(CLI::Range(0, 1 << 30).description(""))
        ->type_name("SECONDS")
        ->group(group);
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

  void AddJobFile(CLI::App& app) {
    app.add_option("job", arguments_.file, "The job file")->required();
    AddVehicle(app, "--vehicle", "Replaces the job file's vehicle");
    app.add_option("--station", arguments_.station, "Replaces the job file's station");
  }

  void AddStart(CLI::App& app) {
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

  void AddExclude(CLI::App& app) {
    app.add_option("--exclude", arguments_.exclude,
                   "Shots to leave out, such as 3,7; the others keep their numbers")
        ->delimiter(',')
        ->allow_extra_args(false)
        ->type_name("SHOTS");
  }

  CLI::App& AddSubmitting(const std::string& name, Command command, const std::string& description,
                          const std::string& example) {
    CLI::App& app = Add(name, command, description, example);
    AddJobFile(app);
    AddStart(app);
    return app;
  }

  static void AddRepeatable(CLI::App& app, const std::string& flag,
                            std::vector<std::string>& values, const std::string& type,
                            const std::string& description) {
    app.add_option(flag, values, description + "; may be repeated")
        ->allow_extra_args(false)
        ->type_name(type);
  }

  void AddUnitFlag(CLI::App& app) {
    AddRepeatable(app, "--unit", arguments_.units, "SENSOR=SERIAL", "The unit that is fitted");
  }

  void AddReason(CLI::App& app) {
    app.add_option("--reason", arguments_.reason, "Why, for the audit trail")->required();
  }

  void AddNoActivate(CLI::App& app) {
    app.add_flag("--no-activate", arguments_.no_activate,
                 "Store the result, and leave it waiting for approval");
  }

  void AddCalibrate() {
    CLI::App& app =
        AddSubmitting("calibrate", Calibrate, "Upload a job's captures, run it, show the result",
                      "job.yaml --out pictures");
    AddRepeatable(app, "--changed", arguments_.changed, "SENSOR",
                  "A sensor that was replaced or remounted");
    AddUnitFlag(app);
    AddNoActivate(app);
  }

  void AddOutFile(CLI::App& app, const std::string& usual) {
    app.add_option("-o,--out", arguments_.out_file,
                   "Where to write it, or - for standard output (default: " + usual + ")")
        ->type_name("FILE");
  }

  void AddInit() {
    CLI::App& app =
        AddPlain("init", Init, "Write a job file to fill in, from captures or a recording",
                 "box captures --vehicle van-042");
    app.add_option("kind", arguments_.kind,
                   "The target: box, board, checkerboard, charuco, aprilgrid, markers, holes, "
                   "control_field, laser_spots, point_pairs, "
                   "body_board, slit_box or wall_corners; or scene, for none")
        ->required();
    app.add_option("folder", arguments_.folder,
                   "The folder of captures, or a recording, if there is one yet");
    AddVehicle(app, "--vehicle");
    AddOutFile(app, "job.yaml in the folder, or beside the recording");
    app.add_flag("--force", arguments_.force, "Replace the file if it exists");
  }

  void AddTarget() {
    CLI::App& app = AddPlain("target", DrawTarget, "Write a board to print, at true scale",
                             "charuco 'squares=[7, 5]' square_m=0.14 marker_m=0.105 -o board.pdf");
    AddServer(app);
    app.add_option("pattern", arguments_.kind,
                   "checkerboard, charuco, aprilgrid, markers or holes; or a job file")
        ->required();
    app.add_option("keys", arguments_.pattern_keys,
                   "The pattern's keys, or size_m, as in a job file")
        ->type_name("KEY=VALUE");
    app.add_option("--name", arguments_.name, "The board's name, or which of a job file's");
    app.add_option("--format", arguments_.format, "pdf or svg (default: as the file's name ends)");
    AddOutFile(app, "target.pdf");
    app.add_flag("--force", arguments_.force, "Replace the file if it exists");
  }

  void AddFrameFlags(CLI::App& app) {
    AddRepeatable(app, "--sensor", arguments_.sensors, "NAME=KIND[:FRAME]",
                  "A lidar, scanner or camera, and its frame in the file");
    app.add_option("--rig", arguments_.rig_file, "A job file that lists the sensors and frames")
        ->type_name("FILE")
        ->excludes("--sensor");
    AddRepeatable(app, "--optical", arguments_.optical, "CAMERA",
                  "A camera whose frame has z along the view");
    AddRepeatable(app, "--x-forward", arguments_.x_forward, "CAMERA",
                  "A camera whose frame has x along the view and z up");
    AddRepeatable(app, "--housing", arguments_.housings, "LIDAR=METRES",
                  "How far a LiDAR's points are above the frame in the file");
  }

  void AddImport() {
    CLI::App& app = Add("import", Import, "Make a version of a calibration from another tool",
                        "van.urdf --vehicle van-042 --rig job.yaml --reason 'factory values'");
    app.add_option("file", arguments_.file,
                   "The file or its folder; without --vehicle, a folder of vehicles")
        ->required();
    AddVehicle(app, "--vehicle");
    AddReason(app);
    app.add_option("--format", arguments_.format,
                   "job, urdf, autoware, apollo, kitti, kalibr, nuscenes, recording, ros2 or "
                   "opencv, unless the file's name says");
    AddFrameFlags(app);
    AddRepeatable(app, "--intrinsics", arguments_.intrinsics, "CAMERA=FILE", "A camera's lens");
    app.add_option("--reference", arguments_.reference, "The sensor that poses are given in");
    app.add_option("--base", arguments_.frame, "The vehicle's frame (default: base_link)");
    app.add_flag("--rectified", arguments_.rectified, "The cameras' images are rectified");
    app.add_option("--image-size", arguments_.image_size, "For nuScenes, such as 1600x900");
    app.add_option("--topic", arguments_.topic, "A recording's transforms (default: /tf_static)");
    app.add_option("--request-id", arguments_.request_id,
                   "Makes the command safe to repeat: the same id gives the same version");
    AddNoActivate(app);
  }

  void AddExports() {
    CLI::App& files = Add("export", Export, "Write a calibration in another tool's format",
                          "van-042 --format urdf --frame body");
    CLI::App& report = AddPlain("report", Report, "Write a calibration's report, as one HTML file",
                                "van-042 --version 3 -o report.html");
    AddServer(report);
    for (CLI::App* app : {&files, &report}) {
      AddVehicle(*app)->required();
      app->add_option("--version", arguments_.version, "This version instead of the active one");
    }
    files.add_option(
        "--format", arguments_.format,
        "ros2, urdf, autoware, apollo, kitti, kalibr, nuscenes, opencv or camera_info");
    files.add_option("--frame", arguments_.frame,
                     "What the sensors hang from: reference (the default), body, or the base frame "
                     "of the vehicle's description, such as base_link");
    files.add_flag("--described-names", arguments_.described_names,
                   "Name the frames as the vehicle's description does");
    files
        .add_option("--stereo", arguments_.stereo_pair,
                    "For camera_info: two cameras to rectify as a stereo pair")
        ->delimiter(',')
        ->expected(2)
        ->allow_extra_args(false)
        ->type_name("LEFT,RIGHT");
    AddOut(files)->description("Save the files here, instead of printing them");
    files
        .add_option("--into", arguments_.file,
                    "Your URDF, xacro or Autoware kit, to save with only its poses changed")
        ->type_name("FILE")
        ->needs("--out")
        ->excludes("--frame", "--described-names", "--stereo");
    AddFrameFlags(files);
    AddRepeatable(files, "--joint", arguments_.joints, "SENSOR=JOINT", "The joint to change");
    files.add_flag("--force", arguments_.force, "Let --out replace the file that --into names");
    for (const char* flag :
         {"--sensor", "--rig", "--optical", "--x-forward", "--housing", "--joint", "--force"})
      files.get_option(flag)->needs("--into");
    AddOutFile(report, "VEHICLE-vN.html");
  }

  void AddEvaluate() {
    CLI::App& app = Add("evaluate", Evaluate, "Measure a stored calibration against new captures",
                        "drive.yaml --version 3 --out pictures");
    AddJobFile(app);
    AddOut(app);
    app.add_option("--version", arguments_.version, "This version instead of the active one");
  }

  void AddJobCommands() {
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
    add.add_option(
           "captures", arguments_.captures,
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

  void AddShow() {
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

  void AddVersions() {
    CLI::App& diff = Add("diff", Diff, "Say what moved between two versions", "van-042 3 5");
    AddVehicle(diff)->required();
    diff.add_option("from", arguments_.other_version,
                    "Default: the active version, or the one that the latest replaced");
    diff.add_option("to", arguments_.version, "Default: the latest version");

    CLI::App& activate = Add("activate", Activate, "Make a version active, which approves it",
                             "van-042 5 --reason 'overlays checked'");
    CLI::App& rollback = Add("rollback", RollBack, "Go back to the version that was active before",
                             "van-042 --reason 'lane drift'");
    for (CLI::App* app : {&activate, &rollback}) {
      AddVehicle(*app)->required();
      AddReason(*app);
      app->add_option("--if-active", arguments_.other_version,
                      "Only if this version is active; 0 for none");
    }
    rollback.add_option("--to", arguments_.version, "Only if that leads to this version");
    activate.add_option("version", arguments_.version, "Which version")->required();
    AddVehicle(Add("audit", Audit, "List who made each version active, when and why", "van-042"))
        ->required();
  }

  void AddDecisions() {
    CLI::App& standing =
        Add("standing", ShowStanding, "Say whether a vehicle should drive on a version", "van-042");
    AddVehicle(standing)->required();
    standing.add_option("--version", arguments_.version, "This version instead of the active one");
    for (CLI::App* app : {&Add("reject", Reject, "Turn down a version that is not active",
                               "van-042 5 --reason 'wrong box'"),
                          &Add("withdraw", Withdraw, "Take the active version out of service",
                               "van-042 5 --reason 'collision'")}) {
      AddVehicle(*app)->required();
      app->add_option("version", arguments_.version, "Which version")->required();
      AddReason(*app);
    }
    for (CLI::App* app : {&Add("archive", Archive, "Take a vehicle out of the fleet's lists",
                               "van-42 --reason 'mistyped van-042'"),
                          &Add("unarchive", Unarchive, "Bring an archived vehicle back",
                               "van-042 --reason 'back in service'")}) {
      AddVehicle(*app)->required();
      AddReason(*app);
    }
  }

  void AddModels() {
    Add("models", Models, "List the vehicles' models", "--json");
    CLI::App& model = Add("register-model", RegisterModel,
                          "Keep a job file's sensors as the rig of a model of vehicle",
                          "job.yaml --model van-mk2");
    model.add_option("file", arguments_.file, "A job file, or that part of one")->required();
    model.add_option("--model", arguments_.model, "Replaces the file's model");
    Add("forget-model", ForgetModel, "Delete a model that no vehicle has", "van-mk2")
        .add_option("model", arguments_.model, "The model's name")
        ->required();
    Add("units", Units, "List the cameras whose intrinsics are registered", "--json");
    CLI::App& unit =
        Add("register-unit", RegisterUnit, "Keep a camera's intrinsics under its serial number",
            "CAM-0193 front.yaml");
    unit.add_option("serial", arguments_.name, "The serial number")->required();
    unit.add_option("file", arguments_.file, "Its calibration file")->required();
    unit.add_option("--camera", arguments_.camera, "Which camera, if the file has several");
    unit.add_flag("--rectified", arguments_.rectified, "Its images are rectified");
  }

  void AddEvents() {
    CLI::App& events = Add("events", Events, "List what has happened in the fleet", "--after 1200");
    events.add_option("--after", arguments_.after_sequence, "Only events after this number");
    events.add_flag("--follow", arguments_.follow,
                    "Wait for new events, and print each as it comes");
    Add("webhooks", Webhooks, "List the webhooks, and how their deliveries fare", "--json");
    CLI::App& create = Add("create-webhook", CreateWebhook, "Send every later event to a URL",
                           "dispatch https://dispatch.example/boresight");
    CLI::App& remove = Add("delete-webhook", DeleteWebhook, "Stop sending events", "dispatch");
    for (CLI::App* app : {&create, &remove})
      app->add_option("name", arguments_.name, "The webhook's name")->required();
    create.add_option("url", arguments_.url, "Where to POST each event")->required();
  }

  void AddRegistry() {
    CLI::App& list = Add("vehicles", Vehicles, "List the vehicles, or show one's rig", "van-042");
    CLI::Option* named = AddVehicle(list);
    list.add_flag("--archived", arguments_.archived, "List the archived ones")->excludes(named);
    list.add_flag("--csv", arguments_.csv, "Print every active pose and its uncertainty as CSV")
        ->excludes(named, "--archived", "--json");
    CLI::App& vehicle =
        Add("register-vehicle", RegisterVehicle, "Keep a job file's sensors as a vehicle's rig",
            "job.yaml --vehicle van-042");
    vehicle.add_option("file", arguments_.file, "A job file, or that part of one");
    vehicle.add_option("--model", arguments_.model, "The registered model whose rig it has");
    AddUnitFlag(vehicle);
    AddVehicle(vehicle, "--vehicle", "Replaces the file's vehicle");
    AddVehicle(
        Add("forget-vehicle", ForgetVehicle, "Delete a vehicle's rig, and nothing else", "van-042"))
        ->required();
  }

  void AddTokens() {
    Add("tokens", Tokens, "List the tokens", "--json");
    CLI::App& create = Add("create-token", CreateToken, "Make a token and print its secret",
                           "van-042 --role vehicle --vehicle van-042");
    CLI::App& revoke = Add("revoke-token", RevokeToken, "Refuse a token from now on", "van-042");
    for (CLI::App* app : {&create, &revoke})
      app->add_option("name", arguments_.name, "The token's name")->required();
    create.add_option("--role", arguments_.role, "vehicle, viewer, technician or operator")
        ->required();
    AddRepeatable(create, "--station", arguments_.stations, "NAME",
                  "Where a technician may run jobs");
    AddVehicle(create, "--vehicle", "The vehicle that a vehicle's token is for");
  }

  CLI::App app_;
  Arguments arguments_;
  Command command_ = nullptr;
};

}  // namespace
}  // namespace boresight::cli

int main(int argc, char** argv) {
  // gRPC would log every failed handshake, whose cause the command's own message gives.
  if (std::getenv("GRPC_VERBOSITY") == nullptr) gpr_set_log_function([](gpr_log_func_args*) {});
  return boresight::cli::CommandLine().Execute(argc, argv);
}
