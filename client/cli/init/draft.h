#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace boresight::cli {

struct DraftOptions {
  std::string kind;                   // Of target.
  std::filesystem::path folder = {};  // Of captures, or a recording. Empty for none.
  std::filesystem::path home = {};    // The folder that the job file will be in.
  std::string vehicle = {};
};

struct Draft {
  std::string text;                // A job file, which is refused until its blanks are filled in.
  std::vector<std::string> notes;  // What was found, and what was passed over.
};

// Where the job file goes unless the user says: into a folder of captures, or beside a recording.
std::filesystem::path UsualHome(const std::filesystem::path& captures);

// Throws client::Error for an unknown kind or a folder that cannot be read, and
// recording::ReadError for such a recording.
Draft DraftJob(const DraftOptions& options);

}  // namespace boresight::cli
