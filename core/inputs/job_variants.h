#pragma once

// A job as it would be had its captures been handled otherwise. A variant's sources refer to those
// of the inputs that it is made from, which must outlive it.

#include <vector>

#include "core/inputs/inputs.h"

namespace boresight {

// The job with only these sensors, and a run of at most so many of the shots that they share. Its
// cameras' intrinsics are numbers, and its range sensors' origins are stated.
Job PartOfJob(const Inputs& inputs, const std::vector<int>& sensors, size_t most_shots);

// Flips a camera's images, clicks and principal point left to right, or negates a cloud's y.
Job WithMirrored(Job job, const std::string& name);

// Gives each shot the sensor's capture of so many shots earlier. Shots that have none are dropped.
Job WithCapturesFromEarlier(Job job, const std::string& sensor, int shots);

// Exchanges the files of two sensors, with their hints.
Job WithFilesSwapped(Job job, const std::string& a, const std::string& b);

}  // namespace boresight
