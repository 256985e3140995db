#include "client/cli/target_command.h"

#include <fmt/format.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <array>

#include "base/suggest.h"
#include "base/text.h"
#include "client/cli/files.h"
#include "client/cli/talk.h"
#include "client/job_file/boards.h"
#include "client/job_file/job_file.h"

namespace boresight::cli {
namespace {

// Each pattern's name, and the board that is drawn unless keys say otherwise.
constexpr std::array<std::pair<std::string_view, const char*>, 5> kUsualBoards = {{
    {"checkerboard", "checkerboard: {inner_corners: [8, 5], square_m: 0.1}"},
    {"charuco", "charuco: {squares: [7, 5], square_m: 0.14, marker_m: 0.105, dictionary: 4x4_250}"},
    {"aprilgrid", "aprilgrid: {tags: [6, 6], tag_m: 0.088}"},
    {"markers", "markers: {dictionary: apriltag_36h11, side_m: 0.4, at_m: {0: [0, 0]}}"},
    {"holes", R"(
size_m: [1.4, 1.0]
holes: {diameter_m: 0.24, at_m: [[-0.25, 0.2], [0.25, 0.2], [0.25, -0.2], [-0.25, -0.2]]}
markers:
  dictionary: 6x6_250
  side_m: 0.2
  at_m: {1: [-0.55, 0.35], 2: [0.55, 0.35], 3: [-0.55, -0.35], 4: [0.55, -0.35]}
)"},
}};

[[noreturn]] void RefuseDrawing(const std::string& message) {
  throw client::Error(v1::ERROR_REASON_INVALID_REQUEST, message);
}

v1::Target BoardFromKeys(const Arguments& arguments, const char* usual) {
  YAML::Node board = YAML::Load(usual);
  for (const std::string& setting : arguments.pattern_keys) {
    const size_t equals = setting.find('=');
    const std::string advice = base::Quoted(setting) +
                               " is not KEY=VALUE. Write the value as a job file would, such as "
                               "'squares=[7, 5]'.";
    if (equals == std::string::npos) RefuseDrawing(advice);
    const std::string key = setting.substr(0, equals);
    try {
      YAML::Node owner = key == "size_m" ? board : board[arguments.kind];
      owner[key] = YAML::Load(setting.substr(equals + 1));
    } catch (const YAML::Exception&) {
      RefuseDrawing(advice);
    }
  }
  v1::Target target;
  target.set_name(arguments.name.empty() ? "board" : arguments.name);
  *target.mutable_board() = client::ReadBoard(client::Field::Of(board));
  return target;
}

v1::Target BoardFromFile(const Arguments& arguments) {
  if (!arguments.pattern_keys.empty())
    RefuseDrawing("A job file gives all of a board's keys. Choose the board with --name.");
  std::vector<v1::Target> boards;
  const client::StationFile file = client::ReadStationFile(arguments.kind);
  std::ranges::copy_if(file.station.targets(), std::back_inserter(boards), &v1::Target::has_board);
  if (boards.empty()) RefuseDrawing(base::Quoted(arguments.kind) + " has no board. Add one.");
  if (arguments.name.empty() && boards.size() > 1) {
    RefuseDrawing(fmt::format("{} has {} boards. Choose one with --name.",
                              base::Quoted(arguments.kind), boards.size()));
  }
  for (const v1::Target& board : boards) {
    if (arguments.name.empty() || board.name() == arguments.name) return board;
  }
  RefuseDrawing(base::DescribeUnknown("board", arguments.name, client::NamesOf(boards)));
}

v1::Target BoardToDraw(const Arguments& arguments) {
  client::Words patterns;
  for (const auto& [pattern, usual] : kUsualBoards) {
    if (pattern == arguments.kind) return BoardFromKeys(arguments, usual);
    patterns.push_back(pattern);
  }
  std::error_code absent;
  if (std::filesystem::exists(arguments.kind, absent)) return BoardFromFile(arguments);
  RefuseDrawing(base::DescribeUnknown("pattern or job file", arguments.kind, patterns));
}

std::string DrawingFormat(const Arguments& arguments) {
  if (!arguments.format.empty()) return arguments.format;
  if (arguments.out_file.empty() || arguments.out_file.ends_with(".pdf")) return "pdf";
  if (arguments.out_file.ends_with(".svg")) return "svg";
  RefuseDrawing("The file's name ends in neither .pdf nor .svg. Add --format pdf or --format svg.");
}

}  // namespace

ExitStatus DrawTarget(const Arguments& arguments) {
  const v1::Target board = BoardToDraw(arguments);
  const std::string format = DrawingFormat(arguments);
  const std::string path = arguments.out_file.empty() ? "target." + format : arguments.out_file;
  std::error_code absent;
  if (path != "-" && !arguments.force && std::filesystem::exists(path, absent))
    RefuseDrawing(base::Quoted(path) + " is there already. Use -o for another, or add --force.");
  const v1::DrawTargetResponse drawing = Connect(arguments).DrawTarget(board, format);
  if (path == "-") {
    Print(drawing.data());
    return kSuccess;
  }
  Save(path, drawing.data());
  Print(drawing.job_lines());
  Remark(fmt::format("Print {} at 100%, and measure its scale bar.", ShellWord(path)));
  return kSuccess;
}

}  // namespace boresight::cli
