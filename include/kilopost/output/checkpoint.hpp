// Checkpoint files. They say nothing about the partition, so a run resumes on any ranks.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "kilopost/measure/snapshot.hpp"
#include "kilopost/output/file_recorder.hpp"
#include "kilopost/output/folder.hpp"

namespace kilopost {

/// What a checkpoint holds besides the state.
struct RunContext {
  std::string scenario;  // resolved YAML
  Fingerprints inputs;
  FileMarks marks;
  Revisions rules = {};  // all that the program had when the run began; none in format 1
};

struct CheckpointHeader {
  struct Table {
    std::string name;
    std::int64_t rows = 0;
    std::int64_t width = 1;
    std::uint64_t checksum = 0;
    std::vector<Column> columns = {};  // none in format 1
  };
  std::string version;  // of the program
  std::int64_t step = 0;
  RunContext context;
  std::vector<Table> tables;
};

/// A line with the fingerprint of the rest, then JSON.
std::string encode_header(const CheckpointHeader& header);
/// Throws std::runtime_error if the text is damaged or describes more than `file_bytes` can hold.
CheckpointHeader decode_header(std::string_view text, std::int64_t file_bytes);

/// The checksum of words that start at index `first` of their table. Those of a table's parts add
/// up to that of the whole, modulo 2^64, wherever it is cut.
std::uint64_t checksum(std::span<const std::int64_t> words, std::int64_t first);

/// Writes the folder's checkpoint and keeps the one before. A kill at any instant leaves at least
/// one of them whole. Collective; only the root needs the context.
void save_checkpoint(const World& world, const std::filesystem::path& folder,
                     const Snapshot& snapshot, const RunContext& context);

struct Checkpoint {
  std::filesystem::path file;
  std::string version;
  RunContext context;
  Snapshot snapshot;  // this rank's even share of the rows
};

struct CheckpointSearch {
  std::optional<Checkpoint> found;
  std::vector<std::string> rejected;  // a sentence for each checkpoint that could not be used
};

/// The folder's newest checkpoint that is whole and whose tables are all there. Changes no file.
/// Collective, and all ranks get the same verdict.
CheckpointSearch find_checkpoint(const World& world, const std::filesystem::path& folder);

}  // namespace kilopost
