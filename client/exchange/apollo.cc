// Apollo's extrinsics files, each with one transform. A camera's frame is optical, and its lens is
// in FRAME_intrinsics.yaml.

#include <algorithm>

#include "client/exchange/legend.h"

namespace boresight::exchange {
namespace {

// Every such file in the folder, since each has only one link of the tree.
std::vector<fs::path> ExtrinsicsAt(const fs::path& path) {
  const auto is_one = [](const fs::path& file) {
    return file.filename().string().ends_with("_extrinsics.yaml");
  };
  if (!fs::is_directory(path)) {
    client::CheckReadable(path);
    if (!is_one(path)) return {path};
  }
  std::vector<fs::path> paths;
  for (const fs::path& entry : EntriesOf(FolderOf(path))) {
    const bool is_params = fs::is_directory(path) && entry.string().ends_with("_params");
    std::ranges::copy_if(is_params ? EntriesOf(entry) : std::vector{entry},
                         std::back_inserter(paths), is_one);
  }
  return paths;
}

// An export to standard output has a document for each file.
std::vector<std::string> DocumentsOf(std::string_view text) {
  std::vector<std::string> documents(1);
  size_t number = 0;
  for (const std::string_view line : LinesOf(text)) {
    ++number;
    if (line.starts_with("---") && documents.size() < 1000) {
      documents.emplace_back(number, '\n');  // This keeps the lines' numbers for messages.
    } else {
      documents.back().append(line).append("\n");
    }
  }
  return documents;
}

void ReadExtrinsics(const Field& top, const fs::path& path, Source& source) {
  const auto part = [&](const char* group, const char* key) {
    const Field numbers = top.Require("transform").Require(group);
    numbers.AllowKeys({"x", "y", "z", "w"});
    return numbers.Require(key).Number();
  };
  const recording::Link link = {
      recording::FrameName(top.Require("header").Require("frame_id").Text()),
      recording::FrameName(top.Require("child_frame_id").Text()),
      {{part("translation", "x"), part("translation", "y"), part("translation", "z")},
       {part("rotation", "x"), part("rotation", "y"), part("rotation", "z"),
        part("rotation", "w")}},
      "",
      false};
  source.Add(link, path.string());
  const fs::path lens = FolderOf(path) / (link.child + "_intrinsics.yaml");
  std::error_code unreadable;
  if (!fs::is_regular_file(lens, unreadable)) return;
  source.sensors.push_back({link.child, v1::SENSOR_KIND_CAMERA, link.child, Transform()});
  UseLensFile(lens, "", false, source.sensors.back().details, source.uploads);
}

}  // namespace

void ReadApollo(Source& source, const ReadOptions& options) {
  for (const fs::path& path : ExtrinsicsAt(source.path)) {
    const TextFile& file = source.files.emplace_back(TextFile::Read(path));
    for (const std::string& document : DocumentsOf(file.text)) {
      const Field top = Field::Parse(document, path);
      if (!top.IsBlank()) ReadExtrinsics(top, path, source);
    }
  }
  for (Statement& camera : source.sensors) camera.details.set_rectified(options.rectified);
  for (const TextFile& file : source.files) AddLegend(file, source);
}

}  // namespace boresight::exchange
