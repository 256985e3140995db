#pragma once

#include <string>

#include "client/cli/commands.h"
#include "client/job_file/more_shots.h"

namespace boresight::cli {

// What `add` was given for this job: one shot as SENSOR=FILE words, or a file of shots.
client::MoreShots ReadAddition(const Arguments& arguments, const v1::Job& job);

// The command that adds a shot to the job, by the same way to its server.
std::string AddCommand(const Arguments& arguments, const v1::Job& job);

}  // namespace boresight::cli
