#include "client/cli/pictures.h"

#include <fmt/core.h>
#include <unistd.h>

#include <functional>

#include "base/descriptor.h"
#include "base/digest.h"
#include "base/text.h"
#include "client/cli/talk.h"

namespace boresight::cli {

namespace fs = std::filesystem;

namespace {

std::vector<fs::path> SaveArtifacts(
    const google::protobuf::RepeatedPtrField<v1::Artifact>& artifacts,
    const std::function<std::string(const std::string&)>& fetch, const fs::path& folder) {
  std::vector<fs::path> paths;
  for (const v1::Artifact& artifact : artifacts) {
    const std::string name = base::Quoted(artifact.name());
    if (!base::IsPlainFileName(artifact.name())) {
      throw std::runtime_error(fmt::format("The server's picture {} has no safe name.", name));
    }
    const std::string bytes = fetch(artifact.name());
    if (base::Sha256Of(bytes) != artifact.sha256()) {
      throw std::runtime_error(fmt::format("The server's picture {} is damaged.", name));
    }
    base::WriteFile(paths.emplace_back(folder / artifact.name()), bytes);
  }
  return paths;
}

}  // namespace

void PreparePictureFolder(const fs::path& folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (!error && access(folder.c_str(), W_OK) != 0) error.assign(errno, std::generic_category());
  if (error) {
    throw client::Error(v1::ERROR_REASON_INVALID_REQUEST,
                        fmt::format("--out: cannot write in {} ({}). Choose another folder.",
                                    base::Quoted(folder.string()), error.message()));
  }
}

std::vector<fs::path> SavePictures(const client::Client& client, const v1::Calibration& result,
                                   const fs::path& folder) {
  const auto download = [&](const std::string& name) {
    return client.DownloadArtifact(result.job_id(), name);
  };
  if (!result.provenance().spec().pictures_later())
    return SaveArtifacts(result.artifacts(), download, folder);
  if (client.GetJob(result.job_id()).pictures_pending()) Remark("Drawing the pictures");
  return SaveArtifacts(client.DrawPictures(result.job_id()).artifacts(), download, folder);
}

std::vector<fs::path> SavePictures(const v1::Evaluation& evaluation, const fs::path& folder) {
  const auto look_up = [&](const std::string& name) {
    return evaluation.pictures().contains(name) ? evaluation.pictures().at(name) : std::string();
  };
  return SaveArtifacts(evaluation.fit().artifacts(), look_up, folder);
}

}  // namespace boresight::cli
