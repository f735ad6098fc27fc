#include "kilopost/output/checkpoint.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "kilopost/output/files.hpp"
#include "kilopost/output/hdf5.hpp"
#include "kilopost/output/reports.hpp"
#include "kilopost/parallel/collectives.hpp"
#include "kilopost/parallel/fresh_name.hpp"

namespace kilopost {
namespace {

namespace fs = std::filesystem;

constexpr std::int64_t checkpoint_format = 2;

Hdf5Array header_array(std::int64_t bytes) { return {"header", Hdf5Array::Type::byte, bytes}; }

Hdf5Array array_of(const CheckpointHeader::Table& table) {
  std::string name = "state." + table.name;
  std::ranges::replace(name, '/', '.');
  return {name, Hdf5Array::Type::int64, table.rows, table.width};
}

/// Sums over the ranks modulo 2^64, by halves so that no signed sum overflows.
std::vector<std::uint64_t> wrapping_sum(const World& world, std::vector<std::uint64_t> values) {
  std::vector<std::int64_t> halves;
  for (const std::uint64_t value : values) {
    halves.push_back(static_cast<std::int64_t>(value >> 32U));
    halves.push_back(static_cast<std::int64_t>(value & 0xffffffffU));
  }
  world.sum(halves);
  for (std::size_t i = 0; i < values.size(); ++i) {
    values[i] = (static_cast<std::uint64_t>(halves[2 * i]) << 32U) +
                static_cast<std::uint64_t>(halves[2 * i + 1]);
  }
  return values;
}

/// What one rank read of a checkpoint.
struct Share {
  CheckpointHeader header;
  Snapshot snapshot;
  std::vector<std::uint64_t> checksums;
};

CheckpointHeader read_header(const Hdf5Reader& reader, std::int64_t file_bytes) {
  if (reader.format() < 1 || reader.format() > checkpoint_format) {
    throw std::runtime_error(fmt::format("it has format {}, and this version reads formats 1 to {}",
                                         reader.format(), checkpoint_format));
  }
  std::string text(std::clamp<std::int64_t>(reader.rows("header"), 0, file_bytes), '\0');
  reader.read(header_array(std::ssize(text)), 0, std::as_writable_bytes(std::span(text)));
  return decode_header(text, file_bytes);
}

Share read_share(const World& world, const fs::path& file) {
  const Hdf5Reader reader(file);
  Share share;
  share.header = read_header(reader, static_cast<std::int64_t>(fs::file_size(file)));
  if (world.is_root()) {
    const std::string problem = why_not_continuable(file.parent_path(), share.header.context.marks);
    if (!problem.empty()) throw std::runtime_error(problem);
  }
  share.snapshot.step = share.header.step;
  for (const CheckpointHeader::Table& table : share.header.tables) {
    const std::int64_t first = table.rows * world.rank() / world.size();
    const std::int64_t end = table.rows * (world.rank() + 1) / world.size();
    std::vector<std::int64_t> words((end - first) * table.width);
    reader.read(array_of(table), first, std::as_writable_bytes(std::span(words)));
    share.checksums.push_back(checksum(words, first * table.width));
    share.snapshot.tables.push_back(
        {table.name, static_cast<std::size_t>(table.width), std::move(words), table.columns});
  }
  return share;
}

/// Returns why the file cannot be used, the same on every rank, or else fills `share`.
std::string try_to_read(const World& world, const fs::path& file, Share& share) {
  const FreshName name(world, file);
  std::string problem;
  try {
    share = read_share(world, name.path());
  } catch (const std::runtime_error& error) {
    problem = error.what();
  }
  problem = first_text(world, problem);
  if (!problem.empty()) return problem;
  const std::vector<std::uint64_t> sums = wrapping_sum(world, share.checksums);
  for (std::size_t i = 0; i < sums.size(); ++i) {
    const CheckpointHeader::Table& table = share.header.tables[i];
    if (sums[i] != table.checksum) return fmt::format("`{}` fails its checksum", table.name);
  }
  return {};
}

}  // namespace

// Each word is mixed with its index by SplitMix64's finaliser (Steele, Lea and Flood, 2014). That
// is a bijection, so no change to a single word goes unseen.
std::uint64_t checksum(std::span<const std::int64_t> words, std::int64_t first) {
  std::uint64_t sum = 0;
  auto index = static_cast<std::uint64_t>(first);
  for (const std::int64_t word : words) {
    std::uint64_t mixed = static_cast<std::uint64_t>(word) + ++index * 0x9e3779b97f4a7c15;
    mixed = (mixed ^ (mixed >> 30U)) * 0xbf58476d1ce4e5b9;
    mixed = (mixed ^ (mixed >> 27U)) * 0x94d049bb133111eb;
    sum += mixed ^ (mixed >> 31U);
  }
  return sum;
}

void save_checkpoint(const World& world, const fs::path& folder, const Snapshot& snapshot,
                     const RunContext& context) {
  const std::vector<StateTable>& tables = snapshot.tables;
  std::vector<std::int64_t> rows(tables.size());
  for (std::size_t i = 0; i < tables.size(); ++i) {
    rows[i] = static_cast<std::int64_t>(tables[i].words.size() / tables[i].width);
  }
  std::vector<std::int64_t> first_rows = rows;
  world.sum_before(first_rows);
  world.sum(rows);
  std::vector<std::uint64_t> sums(tables.size());
  for (std::size_t i = 0; i < tables.size(); ++i) {
    sums[i] = checksum(tables[i].words, first_rows[i] * static_cast<std::int64_t>(tables[i].width));
  }
  sums = wrapping_sum(world, sums);

  CheckpointHeader header = {build_info().version, snapshot.step, context, {}};
  Hdf5Contents contents = {checkpoint_format, {}, {}};
  for (std::size_t i = 0; i < tables.size(); ++i) {
    header.tables.push_back({tables[i].name, rows[i], static_cast<std::int64_t>(tables[i].width),
                             sums[i], tables[i].columns});
    contents.arrays.push_back(array_of(header.tables.back()));
  }
  const std::string text = world.is_root() ? encode_header(header) : "";
  contents.arrays.push_back(header_array(std::ssize(text)));

  const fs::path file = folder / file_name::checkpoint;
  const fs::path draft = draft_name(world, file);
  Hdf5Writer writer(world, draft, contents);
  for (std::size_t i = 0; i < tables.size(); ++i) {
    writer.write(i, first_rows[i], std::as_bytes(std::span(tables[i].words)));
  }
  writer.write(tables.size(), 0, std::as_bytes(std::span(text)));
  writer.close();
  if (!world.is_root()) return;
  if (fs::exists(file)) fs::rename(file, folder / file_name::previous_checkpoint);
  put_in_place(draft, file);
}

CheckpointSearch find_checkpoint(const World& world, const fs::path& folder) {
  CheckpointSearch search;
  for (const std::string_view name : {file_name::checkpoint, file_name::previous_checkpoint}) {
    const fs::path file = folder / name;
    if (broadcast(world, world.is_root() && fs::exists(file) ? "exists" : "").empty()) continue;
    Share share;
    const std::string problem = try_to_read(world, file, share);
    if (problem.empty()) {
      search.found = {file, share.header.version, share.header.context, std::move(share.snapshot)};
      break;
    }
    search.rejected.push_back(fmt::format("{} is damaged or unusable: {}", file.string(), problem));
  }
  return search;
}

}  // namespace kilopost
