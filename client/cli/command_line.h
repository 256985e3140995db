#pragma once

#include <CLI/CLI.hpp>
#include <string>
#include <vector>

#include "client/cli/commands.h"

namespace boresight::cli {

// Every command with its flags, which go to one Arguments.
class CommandLine {
 public:
  CommandLine();

  int Execute(int argc, char** argv);

 private:
  // What several kinds of command share.
  CLI::App& AddPlain(const std::string& name, Command command, const std::string& description,
                     const std::string& example);
  // One that asks a server, and answers with a message.
  CLI::App& Add(const std::string& name, Command command, const std::string& description,
                const std::string& example);
  void ReadEnvironment();
  void AddServer(CLI::App& app);
  CLI::Option* AddOut(CLI::App& app);
  void AddOutFile(CLI::App& app, const std::string& usual);
  CLI::Option* AddVehicle(CLI::App& app, const std::string& name = "vehicle",
                          const std::string& description = "The vehicle's name");
  static void AddRepeatable(CLI::App& app, const std::string& flag,
                            std::vector<std::string>& values, const std::string& type,
                            const std::string& description);
  void AddUnitFlag(CLI::App& app);
  void AddReason(CLI::App& app);
  void AddNoActivate(CLI::App& app);

  // In job_flags.cc.
  void AddJobFile(CLI::App& app);
  void AddStart(CLI::App& app);
  void AddExclude(CLI::App& app);
  CLI::App& AddSubmitting(const std::string& name, Command command, const std::string& description,
                          const std::string& example);
  void AddCalibrate();
  void AddEvaluate();
  void AddJobCommands();
  void AddShow();

  // In file_flags.cc.
  void AddInit();
  void AddTarget();
  void AddFrameFlags(CLI::App& app);
  void AddImport();
  void AddExports();

  // In fleet_flags.cc.
  void AddVersions();
  void AddDecisions();
  void AddRegistry();
  void AddModels();
  void AddTokens();
  void AddEvents();

  // In station_flags.cc.
  void AddStations();

  CLI::App app_;
  Arguments arguments_;
  Command command_ = nullptr;
};

}  // namespace boresight::cli
