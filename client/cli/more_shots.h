#pragma once

#include <string>

#include "client/cli/commands.h"
#include "client/job_file/more_shots.h"

namespace boresight::cli {

// Throws client::Error unless `add` was given exactly one of the things that it takes.
void CheckAddition(const Arguments& arguments);

// What `add` was given for this job: one shot as SENSOR=FILE words, a file of shots, or a recording
// with any SENSOR=TOPIC words.
client::MoreShots ReadAddition(const Arguments& arguments, const v1::Job& job);

// The command that adds a shot to the job, by the same way to its server.
std::string AddCommand(const Arguments& arguments, const v1::Job& job);

// Likewise, the command that adopts the lenses which a result has in place of rejected ones. Empty
// if it has none.
std::string AdoptCommand(const Arguments& arguments, const v1::Calibration& result);

// Likewise, the command that saves the job's pictures.
std::string PicturesCommand(const Arguments& arguments, const v1::Job& job);

// The command that makes the layout active, if its station still has this etag.
std::string ApproveCommand(const Arguments& arguments, const v1::Layout& layout,
                           const std::string& etag);

}  // namespace boresight::cli
