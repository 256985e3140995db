#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace boresight::cli {

struct DraftOptions {
  std::string kind;                   // Of target.
  std::filesystem::path folder = {};  // Of captures. Empty for none.
  std::filesystem::path home = {};    // The folder that the job file will be in.
  std::string vehicle = {};
};

struct Draft {
  std::string text;                // A job file, which is refused until its blanks are filled in.
  std::vector<std::string> notes;  // What was found, and what was passed over.
};

// Throws client::Error for an unknown kind, or a folder that cannot be read.
Draft DraftJob(const DraftOptions& options);

}  // namespace boresight::cli
