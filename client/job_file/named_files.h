#pragma once

#include <filesystem>
#include <vector>

#include "boresight/v1/spec.pb.h"
#include "client/job_file/field.h"
#include "client/local_file.h"

namespace boresight::client {

// Turns the paths in a job file into inputs, and remembers the files behind them.
class NamedFiles {
 public:
  // Paths are relative to `folder`.
  explicit NamedFiles(std::filesystem::path folder) : folder_(std::move(folder)) {}

  v1::Input AddFile(const Field& path);

  // A path that exists is that one file. Otherwise it is a shell pattern, whose matches are
  // returned in the order of their names. They are not added.
  std::vector<std::string> List(const Field& path_or_pattern) const;

  // Adds one of the files that the field lists.
  v1::Input Add(const Field& field, const std::string& name);

  // Adds what is not a file of its own.
  v1::Input Add(LocalFile file) { return files_.emplace_back(std::move(file)).input; }

  // The paths of what is read here and not uploaded: a folder, or the files that the field lists.
  std::vector<std::filesystem::path> Locate(const Field& path_or_pattern) const;

  // Adds them all.
  std::vector<v1::Input> AddFiles(const Field& path_or_pattern);

  const std::vector<LocalFile>& files() const { return files_; }

  // The same, without those that only an excluded shot has.
  std::vector<LocalFile> NeededBy(const v1::JobSpec& spec) const;

 private:
  std::filesystem::path folder_;
  std::vector<LocalFile> files_;
};

}  // namespace boresight::client
