#include "server/store/backup.h"

#include <SQLiteCpp/Backup.h>
#include <fcntl.h>
#include <fmt/core.h>
#include <sqlite3.h>

#include <fstream>

#include "base/error.h"
#include "server/store/blobs.h"
#include "server/store/database.h"
#include "server/store/folder.h"
#include "server/store/migrations.h"
#include "server/store/query.h"
#include "server/store/reserve.h"

namespace boresight::server {
namespace {

namespace fs = std::filesystem;

constexpr const char* kStore = "boresight.db";
constexpr const char* kSnapshot = "snapshot.db";
constexpr const char* kScratch = "unfinished";
constexpr const char* kList = "blobs.txt";

std::unique_ptr<Connection> Open(const fs::path& file, std::string_view what) {
  if (!fs::exists(file))
    throw std::runtime_error(fmt::format("{} is no {}: it has no {}.", file.parent_path().string(),
                                         what, file.filename().string()));
  try {
    return OpenToRead(file, Migrations().size());
  } catch (const std::exception& fault) {
    throw std::runtime_error(
        fmt::format("Cannot read {}: {}", file.string(), ExplainFault(file.parent_path(), fault)));
  }
}

// Returns the number of calibrations in the copy, which is one file with no log beside it.
int64_t CopyDatabase(Connection& source, const fs::path& file) {
  Connection copy(file.string(), SQLite::OPEN_READWRITE | SQLite::OPEN_CREATE);
  if (SQLite::Backup(copy, source).executeStep() != SQLITE_DONE)
    throw std::runtime_error("The database is busy. Try again.");
  copy.exec("PRAGMA journal_mode = DELETE");
  if (const std::string fault = copy.execAndGet("PRAGMA integrity_check(1)").getString();
      fault != "ok")
    throw std::runtime_error(fmt::format("{} is damaged: {}", source.getFilename(), fault));
  return Query(copy, "SELECT count(*) FROM calibrations").Number();
}

int64_t CopyBlobs(const fs::path& from_dir, const Blobs& to) {
  int64_t copied = 0;
  ForEachBlob(from_dir, [&](const std::string& sha256) {
    const fs::path source = BlobPath(from_dir, sha256);
    if (to.Contains(sha256) && fs::file_size(to.PathOf(sha256)) == fs::file_size(source))
      return true;
    Blobs::Writer writer(to);
    base::ReadChunks(source, [&](std::string_view bytes) {
      writer.Append(bytes);
      return true;
    });
    try {
      writer.Commit(sha256);
    } catch (const base::Error&) {
      throw std::runtime_error(
          fmt::format("{} is damaged: its bytes do not have the hash that names it. Replace it "
                      "with a good copy, or delete it to go on without it.",
                      source.string()));
    }
    ++copied;
    return true;
  });
  return copied;
}

// The database goes first, so that the blobs cover it; and takes its name last, so that it stands
// only beside all of them.
Copied Copy(Connection& source, const fs::path& from_dir, const fs::path& to_dir,
            const char* name) {
  const fs::path scratch = to_dir / kScratch;
  fs::remove_all(scratch);
  CreateFolder(scratch);
  Copied copied = {CopyDatabase(source, scratch / name)};
  copied.blobs = CopyBlobs(from_dir / "blobs", Blobs(to_dir / "blobs", scratch));
  base::Descriptor::Open(scratch / name, O_RDONLY).Sync();
  fs::rename(scratch / name, to_dir / name);
  SyncFolder(to_dir);
  fs::remove_all(scratch);
  return copied;
}

// The database cannot say what a backup should hold, since retention removes files that it names.
void WriteList(const fs::path& backup_dir) {
  std::string list;
  ForEachBlob(backup_dir / "blobs", [&](const std::string& sha256) {
    list += sha256 + "\n";
    return true;
  });
  const fs::path unfinished = backup_dir / "blobs.new";
  base::WriteFile(unfinished, list);
  base::Descriptor::Open(unfinished, O_RDONLY).Sync();
  fs::rename(unfinished, backup_dir / kList);
}

void CheckList(const fs::path& backup_dir) {
  std::ifstream list(backup_dir / kList);
  for (std::string sha256; list >> sha256;) {
    if (const fs::path blob = BlobPath(backup_dir / "blobs", sha256); !fs::exists(blob)) {
      throw std::runtime_error(fmt::format(
          "{} is missing. Copy the backup again, or delete {} to go on without what it lacks.",
          blob.string(), (backup_dir / kList).string()));
    }
  }
}

// Jobs are never deleted, so a store has the last job of each of its backups.
void CheckDestination(Connection& store, const fs::path& backup_dir) {
  if (!fs::exists(backup_dir / kSnapshot)) {
    for (const fs::directory_entry& entry : fs::directory_iterator(backup_dir)) {
      const fs::path name = entry.path().filename();
      if (name == kScratch || name == "lost+found" ||
          (name == "blobs" && fs::exists(backup_dir / kScratch)))
        continue;
      throw std::runtime_error(fmt::format(
          "{} is neither empty nor a backup. Choose another folder.", backup_dir.string()));
    }
    return;
  }
  const std::unique_ptr<Connection> earlier = Open(backup_dir / kSnapshot, "backup");
  Query last(*earlier, "SELECT id FROM jobs ORDER BY number DESC LIMIT 1");
  if (last.Next() &&
      !Query(store, "SELECT 1 FROM jobs WHERE id = ?", last["id"].getString()).Next()) {
    throw std::runtime_error(fmt::format(
        "{} has jobs that this store lacks, which would be lost. Choose another folder.",
        backup_dir.string()));
  }
}

void RefuseNesting(const fs::path& outer, const fs::path& inner) {
  const fs::path relative =
      fs::weakly_canonical(inner).lexically_relative(fs::weakly_canonical(outer));
  if (!relative.empty() && *relative.begin() != "..") {
    throw std::runtime_error(
        fmt::format("{} is within {}. Choose a folder elsewhere.", inner.string(), outer.string()));
  }
}

}  // namespace

Copied BackUp(const fs::path& data_dir, const fs::path& backup_dir) {
  ReleaseReserveIfFull(data_dir);
  const std::unique_ptr<Connection> store = Open(data_dir / kStore, "data folder");
  RefuseNesting(data_dir, fs::absolute(backup_dir));
  CreateFolder(backup_dir);
  const base::Descriptor one_at_a_time = LockFolder(backup_dir);
  CheckDestination(*store, backup_dir);
  const base::Descriptor no_sweep =
      fs::exists(data_dir / "blobs") ? LockFolder(data_dir / "blobs") : base::Descriptor();
  const Copied copied = Copy(*store, data_dir, backup_dir, kSnapshot);
  WriteList(backup_dir);
  return copied;
}

Copied Restore(const fs::path& backup_dir, const fs::path& data_dir) {
  const std::unique_ptr<Connection> snapshot = Open(backup_dir / kSnapshot, "finished backup");
  RefuseNesting(backup_dir, fs::absolute(data_dir));
  CheckList(backup_dir);
  CreateFolder(data_dir);
  const base::Descriptor no_start = LockFolder(data_dir);
  for (const std::string name : {kStore, "boresight.db-wal", kSnapshot}) {
    if (!fs::exists(data_dir / name)) continue;
    throw std::runtime_error(
        fmt::format("{} already has a {}. Move the folder aside, or restore into another.",
                    data_dir.string(), name));
  }
  return Copy(*snapshot, backup_dir, data_dir, kStore);
}

void RefuseBackup(const fs::path& data_dir) {
  if (fs::exists(data_dir / kSnapshot))
    throw std::runtime_error(
        "it is a backup. Use `boresight-server restore` to make a data folder of it.");
  if (fs::exists(data_dir / kScratch) && !fs::exists(data_dir / kStore))
    throw std::runtime_error("a backup or a restore into it has not finished. Run that again.");
}

}  // namespace boresight::server
