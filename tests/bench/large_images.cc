// Writes a job that estimates a lens from twelve 20-megapixel images of a checkerboard.
//
// Usage: large_images FOLDER SEED

#include <fmt/format.h>

#include <opencv2/imgproc.hpp>

#include "core/formats/decode.h"
#include "core/parallel.h"
#include "core/sim/lens_boards.h"

namespace boresight {
namespace {

// Tracing every pixel would take minutes. The images are enlarged, and given noise of their own.
constexpr int kEnlargement = 4;

Image Enlarged(const Image& image, int seed) {
  constexpr int kNoise = 4;  // In grey levels, either way.
  Image large = {kEnlargement * image.width, kEnlargement * image.height, {}};
  large.rgb.resize(size_t{3} * large.width * large.height);
  cv::Mat pixels(large.height, large.width, CV_8UC3, large.rgb.data());
  cv::resize(cv::Mat(image.rgb).reshape(3, image.height), pixels, pixels.size(), 0, 0,
             cv::INTER_CUBIC);
  cv::Mat noise(pixels.size(), CV_8U);
  cv::RNG(seed).fill(noise, cv::RNG::UNIFORM, 0, 2 * kNoise + 1);
  cv::cvtColor(noise, noise, cv::COLOR_GRAY2RGB);
  pixels += noise;
  return large;
}

void Write(const std::filesystem::path& folder, uint32_t seed) {
  const Intrinsics lens = {"pinhole", 1368, 912, 1000, 1000, 690.2, 449.7, {-0.15, 0.04, 0, 0, 0}};
  sim::Recording recording = sim::RecordLensBoards({.seed = seed, .lens = lens});
  Job& job = recording.job;
  InParallel(static_cast<int>(job.shots.size()), [&](int shot) {
    Source& source = job.shots[shot].at("camera").sources.front();
    source = sim::AsFile(fmt::format("view{:02}", shot), Enlarged(DecodeImage(source), shot + 1));
  });
  job.sensors.front().intrinsics = {.width = kEnlargement * lens.width,
                                    .height = kEnlargement * lens.height};
  sim::WriteRecording(recording, folder);
}

}  // namespace
}  // namespace boresight

int main(int argc, char** argv) {
  if (argc != 3) {
    fmt::print(stderr, "Usage: large_images FOLDER SEED\n");
    return 2;
  }
  boresight::Write(argv[1], std::stoul(argv[2]));
}
