#include "client/recording/decompressor.h"

#include <bzlib.h>
#include <fmt/core.h>
#include <lz4frame.h>
#include <zstd.h>

#include "base/text.h"
#include "client/recording/bytes.h"

namespace boresight::recording {
namespace {

class Lz4 : public Decompressor {
 public:
  Lz4() {
    if (LZ4F_isError(LZ4F_createDecompressionContext(&context_, LZ4F_VERSION)) != 0)
      throw std::bad_alloc();
  }
  ~Lz4() override { LZ4F_freeDecompressionContext(context_); }

  size_t Step(std::string_view& in, std::span<char> out) override {
    size_t taken = in.size();
    size_t given = out.size();
    const size_t status = LZ4F_decompress(context_, out.data(), &given, in.data(), &taken, nullptr);
    if (LZ4F_isError(status) != 0) throw Damage(LZ4F_getErrorName(status));
    if (taken + given > 0) complete = status == 0;
    in.remove_prefix(taken);
    return given;
  }

 private:
  LZ4F_dctx* context_ = nullptr;
};

class Zstd : public Decompressor {
 public:
  Zstd() {
    if (context_ == nullptr) throw std::bad_alloc();
  }
  ~Zstd() override { ZSTD_freeDCtx(context_); }

  size_t Step(std::string_view& in, std::span<char> out) override {
    ZSTD_inBuffer input = {in.data(), in.size(), 0};
    ZSTD_outBuffer output = {out.data(), out.size(), 0};
    const size_t status = ZSTD_decompressStream(context_, &output, &input);
    if (ZSTD_isError(status) != 0) throw Damage(ZSTD_getErrorName(status));
    if (input.pos + output.pos > 0) complete = status == 0;
    in.remove_prefix(input.pos);
    return output.pos;
  }

 private:
  ZSTD_DCtx* context_ = ZSTD_createDCtx();
};

class Bz2 : public Decompressor {
 public:
  Bz2() {
    if (BZ2_bzDecompressInit(&stream_, /*verbosity=*/0, /*small=*/0) != BZ_OK)
      throw std::bad_alloc();
  }
  ~Bz2() override { BZ2_bzDecompressEnd(&stream_); }

  size_t Step(std::string_view& in, std::span<char> out) override {
    if (complete) return 0;
    stream_.next_in = const_cast<char*>(in.data());
    stream_.avail_in = in.size();
    stream_.next_out = out.data();
    stream_.avail_out = out.size();
    const int status = BZ2_bzDecompress(&stream_);
    if (status != BZ_OK && status != BZ_STREAM_END) throw Damage("its bz2 data are not valid");
    complete = status == BZ_STREAM_END;
    in.remove_prefix(in.size() - stream_.avail_in);
    return out.size() - stream_.avail_out;
  }

 private:
  bz_stream stream_ = {};
};

}  // namespace

Compression CompressionNamed(std::string_view name) {
  if (name.empty() || name == "none") return Compression::kNone;
  if (name == "lz4") return Compression::kLz4;
  if (name == "bz2") return Compression::kBz2;
  if (name == "zstd") return Compression::kZstd;
  throw ReadError(
      fmt::format("it is compressed with {}. Record it with lz4, zstd, bz2 or no compression.",
                  base::Quoted(name.substr(0, 20))));
}

std::unique_ptr<Decompressor> Decompressor::For(Compression compression) {
  if (compression == Compression::kLz4) return std::make_unique<Lz4>();
  if (compression == Compression::kBz2) return std::make_unique<Bz2>();
  if (compression == Compression::kZstd) return std::make_unique<Zstd>();
  return nullptr;
}

bool IsZstd(std::string_view bytes) { return bytes.starts_with("\x28\xB5\x2F\xFD"); }

std::string Decompress(std::string_view bytes, Compression compression) {
  const auto decompressor = Decompressor::For(compression);
  std::string plain;
  std::string piece(32 << 10, '\0');
  while (!decompressor->complete) {
    const size_t before = bytes.size();
    const size_t given = decompressor->Step(bytes, piece);
    if (given == 0 && bytes.size() == before) throw EarlyEnd();
    if (plain.size() + given > kMaxRecordBytes) throw Damage("it is larger than any frame");
    plain.append(piece, 0, given);
  }
  return plain;
}

}  // namespace boresight::recording
