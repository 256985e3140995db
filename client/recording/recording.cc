#include "client/recording/recording.h"

#include <fcntl.h>
#include <fmt/core.h>

#include <cstdlib>
#include <optional>

#include "base/text.h"
#include "client/recording/bag_folder.h"
#include "client/recording/containers.h"
#include "client/recording/ros_messages.h"

namespace boresight::recording {
namespace {

namespace fs = std::filesystem;

enum class Format { kRos1, kMcap, kSqlite, kLoneMessage };

std::optional<Format> FormatOf(const fs::path& path, std::string_view head) {
  if (head.starts_with(kRos1Magic)) return Format::kRos1;
  if (head.starts_with(kMcapMagic)) return Format::kMcap;
  if (head.starts_with(kSqliteMagic)) return Format::kSqlite;
  if (path.extension() == ".cdr" && head.starts_with('\0')) return Format::kLoneMessage;
  return std::nullopt;
}

// rosbag2 can compress whole files. They are unpacked to disk, since a database is read at random.
class Unpacked {
 public:
  Unpacked() {
    std::string folder = fs::temp_directory_path() / "boresight-XXXXXX";
    base::CheckSystemCall(mkdtemp(folder.data()) == nullptr ? -1 : 0, "cannot write in $TMPDIR");
    path = fs::path(folder) / "recording";
  }
  Unpacked(const Unpacked&) = delete;
  Unpacked& operator=(const Unpacked&) = delete;
  ~Unpacked() {
    std::error_code ignored;
    fs::remove_all(path.parent_path(), ignored);
  }

  void Fill(const File& packed) const {
    const auto plain = base::Descriptor::Open(path, O_WRONLY | O_CREAT);
    try {
      for (Stream stream(packed, {.compression = Compression::kZstd}); !stream.AtEnd();)
        plain.Write(stream.TakeSome());
    } catch (const EarlyEnd&) {
      return;  // What was unpacked is itself cut off.
    } catch (const Damage& damage) {
      throw ReadError(fmt::format("it is damaged ({}). Copy it again.", damage.what()));
    }
  }

  fs::path path;
};

// Gives what the system refuses the form of a fault in the input.
// pcap in each byte order and precision, pcapng, and Livox's LVX.
bool IsPacketCapture(std::string_view head) {
  return std::ranges::any_of(std::array{"\xD4\xC3\xB2\xA1", "\xA1\xB2\xC3\xD4", "\x4D\x3C\xB2\xA1",
                                        "\xA1\xB2\x3C\x4D", "\n\r\r\n", "livox_tech"},
                             [&](const char* start) { return head.starts_with(start); });
}

template <typename Action>
auto Reading(const Action& action) {
  try {
    return action();
  } catch (const std::system_error& error) {
    throw ReadError(fmt::format("{}. Check the path, its permissions and the room in $TMPDIR.",
                                base::Printable(error.what())));
  }
}

}  // namespace

// One file.
class Recording::Part {
 public:
  explicit Part(const fs::path& path) : path_(path), file_(path) {
    if (IsZstd(file_.Head(4))) {
      unpacked_.emplace().Fill(file_);
      path_ = unpacked_->path;
      file_ = File(path_);
    }
    const std::string head = file_.Head(16);
    const std::optional<Format> format = FormatOf(path_, head);
    if (!format && head.starts_with("#ROS"))
      throw ReadError("it is a bag from before 2010. Run `rosbag fix` on it.");
    if (!format && IsPacketCapture(head)) {
      throw ReadError(
          "it is a packet capture. Replay it through the sensor's driver, and record the clouds.");
    }
    if (!format) {
      throw ReadError(fmt::format("{} is not a ROS 1 bag, a ROS 2 bag or an MCAP file. Name one.",
                                  base::Quoted(path.filename().string())));
    }
    format_ = *format;
    if (format_ == Format::kRos1 || format_ == Format::kMcap) file_.DropUnwrittenEnd();
  }

  std::string FormatName() const {
    return std::array{"ROS 1 bag", "MCAP", "ROS 2 bag", "ROS 2 message"}[static_cast<int>(format_)];
  }

  void Scan(Tally& tally) const {
    try {
      if (format_ == Format::kRos1) ScanRos1Bag(file_, tally);
      if (format_ == Format::kMcap) ScanMcap(file_, tally);
      if (format_ == Format::kSqlite) ScanSqliteBag(path_, file_, tally);
      if (format_ == Format::kLoneMessage) {
        Stream stream(file_, {});
        const std::string type = GuessType(file_.Head(kMaxRecordBytes));
        tally.Add(&tally.Declare("/message", type, "cdr"), 0, stream, file_.size());
      }
    } catch (const Damage&) {
      tally.MarkCutOff();
    }
  }

  std::string Fetch(const Place::InBlock& place) const {
    Stream stream(file_, place.block);
    stream.Skip(place.offset);
    return std::string(stream.Take(place.size));
  }
  std::string Fetch(const Place::InRow& place) const { return FetchRow(path_, place.id); }
  std::string Fetch(const Place::InCell& place) const { return FetchCell(file_, place.offset); }

 private:
  fs::path path_;
  File file_;
  std::optional<Unpacked> unpacked_;
  Format format_;
};

bool IsRecording(const fs::path& path) {
  return Reading([&] {
    if (!BagFolder(path).empty()) return true;
    if (!fs::is_regular_file(path)) return false;
    const std::string head = File(path).Head(16);
    return FormatOf(path, head) || head.starts_with("#ROSRECORD") ||
           (IsZstd(head) && path.extension() == ".zstd");
  });
}

Recording::Recording(const std::vector<fs::path>& paths) {
  Reading([&] {
    std::vector<fs::path> files;
    for (const fs::path& path : paths) {
      const fs::path folder = BagFolder(path);
      for (const fs::path& file :
           folder.empty() ? std::vector{path} : FilesOfFolder(folder, listed_))
        files.push_back(file);
    }
    SortByNumber(files);
    for (const fs::path& file : files) parts_.push_back(std::make_unique<Part>(file));
  });
  listed_.format = parts_.at(0)->FormatName();
}

Recording::~Recording() = default;

Contents Recording::Scan(const Listener& listener) const {
  return Reading([&] {
    Tally tally(listener, listed_);
    for (size_t i = 0; i < parts_.size(); ++i) {
      tally.StartFile(i);
      parts_[i]->Scan(tally);
    }
    return tally.Finish();
  });
}

std::string Recording::Fetch(const Place& place) const {
  try {
    return Reading([&] {
      return UnpackMessage(
          std::visit([&](const auto& in_file) { return parts_.at(place.file)->Fetch(in_file); },
                     place.in_file));
    });
  } catch (const Damage& damage) {
    throw ReadError(fmt::format("it changed while it was being read ({}). Stop the recorder first.",
                                damage.what()));
  }
}

}  // namespace boresight::recording
