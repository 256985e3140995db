// SQLite finds rows from the top of a tree, whose upper pages are often the last to be written.
// When those are lost, the rows are still in the leaves: sqlite.org/fileformat2.html.

#include <algorithm>
#include <map>
#include <vector>

#include "client/recording/containers.h"

namespace boresight::recording {
namespace {

uint64_t Varint(Bytes& bytes) {
  uint64_t value = 0;
  for (int i = 0; i < 8; ++i) {
    const auto byte = bytes.Get<uint8_t>();
    value = value << 7 | (byte & 0x7f);
    if (byte < 0x80) return value;
  }
  return value << 8 | bytes.Get<uint8_t>();
}

struct Column {
  bool IsNull() const { return type == 0; }
  bool IsInteger() const { return (type >= 1 && type <= 6) || type == 8 || type == 9; }
  bool IsBlob() const { return type >= 12 && type % 2 == 0; }
  bool IsText() const { return type >= 13 && type % 2 == 1; }

  uint64_t Size() const {
    constexpr std::array<uint64_t, 12> kSizes = {0, 1, 2, 3, 4, 6, 8, 8, 0, 0, 0, 0};
    return type < kSizes.size() ? kSizes[type] : (type - 12) / 2;
  }

  // No id or time is negative.
  uint64_t Integer() const {
    uint64_t value = type == 9 ? 1 : 0;
    for (const unsigned char byte : bytes) value = value << 8 | byte;
    return value;
  }

  uint64_t type = 0;
  std::string_view bytes;
};

// The first four are all that is needed of either table.
std::array<Column, 4> Columns(std::string_view row) {
  Bytes header(row);
  Bytes body(row);
  body.Take(Varint(header));
  std::array<Column, 4> columns;
  for (Column& column : columns) {
    if (header.rest().size() <= body.rest().size()) return {};
    column.type = Varint(header);
    column.bytes = body.Take(column.Size());
  }
  return columns;
}

class Pages {
 public:
  explicit Pages(const File& file) : file_(file), header_(file.Read(0, 100)) {
    const auto stated = Load<uint16_t>(&header_[16], /*big_endian=*/true);
    size_ = stated == 1 ? 65536 : stated;
    usable_ = size_ - static_cast<uint8_t>(header_[20]);
    if (size_ < 512 || !std::has_single_bit(size_) || usable_ < 480) throw Damage("no page size");
  }

  bool AreAllThere() const {
    return file_.size() % size_ == 0 &&
           Load<uint32_t>(&header_[28], /*big_endian=*/true) <= file_.size() / size_;
  }

  // The ids and offsets of the rows in every leaf of every table, in the order of their ids.
  std::vector<std::pair<int64_t, uint64_t>> Cells() const {
    constexpr char kTableLeaf = 13;
    std::vector<std::pair<int64_t, uint64_t>> cells;
    for (uint64_t start = size_; start + size_ <= file_.size(); start += size_) {
      if (file_.Read(start, 1)[0] != kTableLeaf) continue;
      const std::string page = file_.Read(start, usable_);
      const uint64_t count = Load<uint16_t>(&page[3], /*big_endian=*/true);
      for (uint64_t i = 0; i < count && 8 + 2 * count <= usable_; ++i) {
        const uint64_t offset = Load<uint16_t>(&page[8 + 2 * i], /*big_endian=*/true);
        if (offset >= usable_) continue;
        const std::string padded = page.substr(offset, 18) + std::string(18, '\0');
        Bytes cell(padded);
        Varint(cell);
        cells.emplace_back(Varint(cell), start + offset);
      }
    }
    std::ranges::sort(cells);
    return cells;
  }

  // A long row goes on in a chain of pages. `read_bytes` grows by what is read.
  std::string Row(uint64_t offset, uint64_t& read_bytes) const {
    const std::string rest_of_page = file_.Read(offset, usable_ - offset % size_);
    Bytes cell(rest_of_page, /*big_endian=*/true);
    const uint64_t total = Varint(cell);
    Varint(cell);
    if (total > std::min(kMaxRecordBytes, file_.size())) throw Damage("a row is too large");
    const uint64_t most = usable_ - 35;
    if (total <= most) return std::string(cell.Take(total));
    const uint64_t least = (usable_ - 12) * 32 / 255 - 23;
    const uint64_t even = least + (total - least) % (usable_ - 4);
    std::string row(cell.Take(even <= most ? even : least));
    for (auto next = cell.Get<uint32_t>(); row.size() < total;) {
      if (next == 0) throw Damage("a row is cut short");
      const std::string page =
          file_.Read((next - 1) * size_, std::min(usable_, 4 + total - row.size()));
      next = Load<uint32_t>(page.data(), /*big_endian=*/true);
      row.append(page, 4);
      read_bytes += page.size();
    }
    return row;
  }

 private:
  const File& file_;
  std::string header_;
  uint64_t size_;
  uint64_t usable_;
};

using OnRow = std::function<void(int64_t id, uint64_t offset, const std::array<Column, 4>&)>;

void ForEachRow(const File& file, const OnRow& on_row) {
  const Pages pages(file);
  uint64_t read_bytes = 0;
  for (const auto& [id, offset] : pages.Cells()) {
    if (read_bytes > 2 * file.size()) return;  // Rows do not share pages.
    try {
      const std::string row = pages.Row(offset, read_bytes);
      on_row(id, offset, Columns(row));
    } catch (const Damage&) {
      continue;  // The recording is already marked as cut off.
    }
  }
}

}  // namespace

bool HasAllPages(const File& file) { return Pages(file).AreAllThere(); }

void SalvageSqliteBag(const File& file, int64_t after_id, Tally& tally) {
  std::map<uint64_t, Topic*> topics;
  ForEachRow(file, [&](int64_t id, uint64_t, const std::array<Column, 4>& columns) {
    const auto& [key, name, type, encoding] = columns;
    if (key.IsNull() && name.IsText() && type.IsText() && encoding.bytes == "cdr")
      topics[id] = &tally.Declare(name.bytes, type.bytes, encoding.bytes);
  });
  ForEachRow(file, [&](int64_t id, uint64_t offset, const std::array<Column, 4>& columns) {
    const auto& [key, topic, time, data] = columns;
    if (id <= after_id || !key.IsNull() || !topic.IsInteger() || !time.IsInteger()) return;
    if (!data.IsBlob()) return;
    after_id = id;
    tally.Add(topics[topic.Integer()], time.Integer(), Place::InCell{offset},
              [&] { return columns[3].bytes; });
  });
}

std::string FetchCell(const File& file, uint64_t offset) {
  uint64_t read_bytes = 0;
  const std::string row = Pages(file).Row(offset, read_bytes);
  return std::string(Columns(row)[3].bytes);
}

}  // namespace boresight::recording
