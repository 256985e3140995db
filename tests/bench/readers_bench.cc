// Time and memory of each reader, at a usual size and at ten times that. Each reading is done in a
// process of its own, and timed on its CPU clock.

#include <fmt/format.h>
#include <malloc.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <ctime>
#include <fstream>

#include "core/formats/decode.h"
#include "core/formats/point_tables.h"
#include "tests/core/formats/samples/samples.h"

namespace boresight {
namespace {

struct Row {
  std::string name;
  std::function<Payload(int times)> make;
  std::function<void(const Source&)> read = Decode;
};

struct Cost {
  double ms = INFINITY;
  double megabytes = 0;
};

double StatusMegabytes(const std::string& key) {
  std::ifstream status("/proc/self/status");
  std::string word;
  while (status >> word && word != key) {
  }
  double kilobytes = 0;
  status >> kilobytes;
  return kilobytes / 1024;
}

// The memory is the peak above what the process held before, so it counts one copy of the input.
Cost ReadOnce(const Row& row, const Payload& payload) {
  std::ofstream("/proc/self/clear_refs") << "5";  // Resets the peak.
  const double before = StatusMegabytes("VmRSS:");
  const std::clock_t start = std::clock();
  row.read({row.name.starts_with("PPM") ? "sample.ppm" : "sample.bin", [&] { return payload; }});
  return {1000.0 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC,
          StatusMegabytes("VmHWM:") - before};
}

Cost Measure(const Row& row, int times) {
  const Payload payload = row.make(times);
  malloc_trim(0);
  Cost best;
  for (int run = 0; run < 3; ++run) {
    std::array<int, 2> ends = {};
    if (pipe(ends.data()) != 0) throw std::runtime_error("no pipe");
    Cost cost;
    if (fork() == 0) {
      cost = ReadOnce(row, payload);
      _exit(write(ends[1], &cost, sizeof cost) > 0 ? 0 : 1);
    }
    close(ends[1]);
    if (read(ends[0], &cost, sizeof cost) != sizeof cost)
      throw std::runtime_error(row.name + " failed");
    close(ends[0]);
    wait(nullptr);
    if (cost.ms < best.ms) best = cost;
  }
  return best;
}

Row CloudRow(const std::string& name, samples::CloudFormat format) {
  return {name + ", 120,000 points", [=](int times) {
            return FileBytes{CloudFile(samples::Sweep(120'000 * times, 1), format)};
          }};
}

Row ImageRow(const std::string& format) {
  return {format + ", 1920 x 1080", [=](int times) {
            return FileBytes{samples::ImageFileOf(samples::Ramp(1920, 1080 * times), format)};
          }};
}

Row MessageRow(const std::string& encoding, size_t pixel_size) {
  return {"`" + encoding + "`, 1920 x 1080", [=](int times) {
            const uint32_t height = 1080 * times;
            return PackedImage{1920,  height, encoding,
                               false, 0,      std::string(pixel_size * 1920 * height, 'p')};
          }};
}

Payload Table(const char* header, const char* row, int rows) {
  std::string text = header;
  for (int i = 0; i < rows; ++i)
    text += fmt::format(fmt::runtime(row), i, 1 + i % 97 / 8.0, i % 89 / 4.0);
  return FileBytes{text};
}

std::vector<Row> Rows() {
  using enum samples::CloudFormat;
  return {CloudRow("PCD, binary", kBinaryPcd),
          CloudRow("PCD, compressed", kCompressedPcd),
          CloudRow("PCD, ascii", kAsciiPcd),
          CloudRow("PLY, binary", kBigPly),
          CloudRow("PLY, ascii", kAsciiPly),
          CloudRow("KITTI", kKitti),
          CloudRow("CSV", kCsv),
          ImageRow("JPEG"),
          ImageRow("PNG"),
          ImageRow("TIFF"),
          ImageRow("BMP"),
          ImageRow("PPM"),
          MessageRow("bayer_rggb16", 2),
          MessageRow("yuyv", 2),
          {"Scan table, 5,000 rows",
           [](int times) { return Table("angle_deg,range_m\n", "{0}e-3,{1}\n", 5000 * times); }},
          {"Survey, 5,000 rows",
           [](int times) { return Table("id;x;y;z\n", "P{0};{1};{2};{1}\n", 5000 * times); },
           ReadSurveyedPoints},
          {"OpenCV YAML, 5,000 corners", [](int times) {
             return Table(
                 "%YAML:1.0\nK: [500, 0, 320, 0, 500, 240, 0, 0, 1]\nD: []\nimage_points:\n",
                 "  - [{0}, {1}, {2}]\n", 5000 * times);
           }}};
}

}  // namespace
}  // namespace boresight

int main() {
  fmt::print(
      "| Input | ms | MB | At ten times: ms | MB | Growth of time | Of memory "
      "|\n|---|---|---|---|---|---|---|\n");
  for (const boresight::Row& row : boresight::Rows()) {
    const boresight::Cost usual = Measure(row, 1);
    const boresight::Cost large = Measure(row, 10);
    fmt::print("| {} | {:.0f} | {:.1f} | {:.0f} | {:.0f} | {:.1f} | {:.1f} |\n", row.name, usual.ms,
               usual.megabytes, large.ms, large.megabytes, large.ms / usual.ms,
               large.megabytes / usual.megabytes);
    std::fflush(stdout);
  }
}
