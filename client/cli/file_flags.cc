// The flags of the commands that write files, or read those of other tools.

#include "client/cli/command_line.h"
#include "client/cli/export_commands.h"
#include "client/cli/import_command.h"
#include "client/cli/init/command.h"
#include "client/cli/report_command.h"
#include "client/cli/target_command.h"

namespace boresight::cli {

void CommandLine::AddInit() {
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

void CommandLine::AddTarget() {
  CLI::App& app = AddPlain("target", DrawTarget, "Write a board to print, at true scale",
                           "charuco 'squares=[7, 5]' square_m=0.14 marker_m=0.105 -o board.pdf");
  AddServer(app);
  app.add_option("pattern", arguments_.kind,
                 "checkerboard, charuco, aprilgrid, markers or holes; or a job file")
      ->required();
  app.add_option("keys", arguments_.pattern_keys, "The pattern's keys, or size_m, as in a job file")
      ->type_name("KEY=VALUE");
  app.add_option("--name", arguments_.name, "The board's name, or which of a job file's");
  app.add_option("--format", arguments_.format, "pdf or svg (default: as the file's name ends)");
  AddOutFile(app, "target.pdf");
  app.add_flag("--force", arguments_.force, "Replace the file if it exists");
}

void CommandLine::AddFrameFlags(CLI::App& app) {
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

void CommandLine::AddImport() {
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

void CommandLine::AddExports() {
  CLI::App& files = Add("export", Export, "Write a calibration in another tool's format",
                        "van-042 --format urdf --frame body");
  CLI::App& report = AddPlain("report", Report, "Write a calibration's report, as one HTML file",
                              "van-042 --version 3 -o report.html");
  AddServer(report);
  for (CLI::App* app : {&files, &report}) {
    AddVehicle(*app)->required();
    app->add_option("--version", arguments_.version, "This version instead of the active one");
  }
  files.add_option("--format", arguments_.format,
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

}  // namespace boresight::cli
