#include "client/cli/export_commands.h"

#include <fmt/core.h>

#include "base/text.h"
#include "client/cli/files.h"
#include "client/cli/pictures.h"
#include "client/cli/talk.h"
#include "client/cli/write_back_command.h"

namespace boresight::cli {
namespace {

namespace fs = std::filesystem;

// How many of the files one stream can hold and still be read as its format. YAML has documents.
// KITTI's first two files share no key that matters, whereas any more would repeat R and T.
int Streamable(const v1::ExportCalibrationResponse& written, const std::string& format) {
  if (written.files().empty()) return 0;
  if (written.files(0).media_type() == "application/yaml") return written.files_size();
  return std::min(format == "kitti" ? 2 : 1, written.files_size());
}

std::string Stream(const v1::ExportCalibrationResponse& written, int count) {
  std::string text;
  for (int i = 0; i < count; ++i) {
    const v1::ExportedFile& file = written.files(i);
    if (count > 1 && file.media_type() == "application/yaml")
      text += fmt::format("---\n# {}\n", base::Printable(file.name()));
    text += file.text();
  }
  return text;
}

// pykitti opens fixed names, so CAMERA.calib_cam_to_cam.txt goes in a folder CAMERA.
fs::path SavedName(std::string name, const std::string& format) {
  const size_t dot = name.find('.');
  if (format == "kitti" && dot != std::string::npos && name.substr(dot).starts_with(".calib_") &&
      !name.starts_with("calib_velo_to_cam."))
    name[dot] = '/';
  return name;
}

// Returns the paths, one to a line.
std::string SaveAll(const v1::ExportCalibrationResponse& written, const std::string& format,
                    const fs::path& folder) {
  std::string paths;
  for (const v1::ExportedFile& file : written.files()) {
    if (!base::IsPlainFileName(file.name())) {
      throw std::runtime_error(
          fmt::format("The server's file {} has no safe name.", base::Quoted(file.name())));
    }
    const fs::path path = folder / SavedName(file.name(), format);
    PreparePictureFolder(path.parent_path());
    Save(path, file.text());
    paths += base::Printable(path.string()) + "\n";
  }
  return paths;
}

}  // namespace

ExitStatus Export(const Arguments& arguments) {
  if (!arguments.file.empty()) return ExportInto(arguments);
  if (arguments.format.empty()) {
    throw client::Error(v1::ERROR_REASON_INVALID_REQUEST,
                        "--format is required, unless --into names your own description.");
  }
  v1::ExportCalibrationRequest request;
  request.set_vehicle(*arguments.vehicle);
  if (arguments.version) request.set_version(*arguments.version);
  request.set_format(arguments.format);
  request.set_frame(arguments.frame);
  request.set_described_names(arguments.described_names);
  if (!arguments.stereo_pair.empty()) {
    request.set_stereo_left(arguments.stereo_pair.front());
    request.set_stereo_right(arguments.stereo_pair.back());
  }
  const v1::ExportCalibrationResponse written = Connect(arguments).ExportAs(request);
  const bool streamed = arguments.out_dir.empty();
  const int count = Streamable(written, arguments.format);
  Answer(arguments, written,
         streamed ? Stream(written, count) : SaveAll(written, arguments.format, arguments.out_dir));
  for (const std::string& note : written.notes()) Remark("Note: " + note);
  for (int i = count; streamed && !arguments.json && i < written.files_size(); ++i)
    Remark(
        fmt::format("Note: {} is a file of its own. --out DIR saves it.", written.files(i).name()));
  return kSuccess;
}

}  // namespace boresight::cli
