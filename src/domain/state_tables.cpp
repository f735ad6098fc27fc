#include "state_tables.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "column_match.hpp"
#include "kilopost/parallel/deal_rows.hpp"
#include "kilopost/scenario/bisect.hpp"
#include "kilopost/traffic/populate.hpp"
#include "packing.hpp"

namespace kilopost {
namespace {

enum Table : std::uint8_t { vehicles_table, entries_table, loops_table, field_table };

/// A mark is only a hint, and depends on the partition, so a row has the track in its place.
constexpr std::size_t track_word = mark_column;

std::vector<StateTable> empty_tables(const RunConstants& run, const Columns& columns) {
  std::vector<Column> vehicles = columns.list();
  vehicles[track_word] = {"track"};
  std::vector<Column> loops = Loops::columns(run.geometry);
  loops.insert(loops.begin(), {"position", position_unit});
  return {empty_table("vehicles", std::move(vehicles)),
          empty_table("entries", EntryQueue::columns()), empty_table("loops", std::move(loops)),
          empty_table("field", Field::Cell::columns())};
}

void append_vehicles(const Block& block, StateTable& table) {
  in_position_order(block.lanes, [&](int track, std::size_t index) {
    table.words.resize(table.words.size() + table.width);
    const std::span<Word> row = std::span(table.words).last(table.width);
    block.lanes[track].read_row(index, row);
    row[track_word] = track;
  });
}

/// The number of rows before the position.
std::size_t rows_before(const StateTable& table, Ticks position) {
  const auto width = static_cast<std::int64_t>(table.width);
  return static_cast<std::size_t>(
      first_failing(std::ssize(table.words) / width, [&](std::int64_t row) {
        return table.words[static_cast<std::size_t>(row * width)] < position;
      }));
}

/// One stretch of a saved table, read into today's columns.
class SavedRows {
 public:
  SavedRows(const StateTable& table, const ColumnMatch& columns, Interval stretch)
      : match(columns),
        table_(table),
        first_(rows_before(table, stretch.from)),
        size_(rows_before(table, stretch.to) - first_) {}

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::span<const Word> operator[](std::size_t row) const {
    return std::span(table_.words).subspan((first_ + row) * table_.width, table_.width);
  }
  /// `fallback` has the members that were not saved.
  template <class Record>
  [[nodiscard]] Record record(std::size_t row, const Record& fallback) const {
    auto words = std::bit_cast<std::array<Word, words_in<Record>>>(fallback);
    match.copy((*this)[row].data(), words);
    return std::bit_cast<Record>(words);
  }

  const ColumnMatch& match;

 private:
  const StateTable& table_;
  std::size_t first_;
  std::size_t size_;
};

void fill_lanes(const RunConstants& run, Step step, const SavedRows& rows, Block& block) {
  PerTrack<std::size_t> next(block.lanes.tracks(), 0);
  for (std::size_t index = 0; index < rows.size(); ++index) {
    const Word track = rows[index][track_word];
    require_fit(track >= 0 && track < next.tracks());
    ++next[static_cast<int>(track)];
  }
  for (int track = 0; track < next.tracks(); ++track) {
    block.lanes[track].grow(0, next[track]);
    next[track] = block.lanes[track].first();
  }
  std::vector<Word> converted(static_cast<std::size_t>(run.layout.columns.width()));
  for (std::size_t index = 0; index < rows.size(); ++index) {
    std::span<const Word> row = rows[index];
    const auto track = static_cast<int>(row[track_word]);
    if (!rows.match.same()) {
      std::copy_n(row.begin(), track_word, converted.begin());
      if (!rows.match.complete()) fill_afresh(run, block, step, track, converted);
      rows.match.copy(row.data(), converted);
      row = converted;
    }
    block.lanes[track].write_row(next[track], row);
    block.lanes[track][next[track]++][mark_column] = -far_away;
  }
}

void fill_loops(const SavedRows& rows, Loops& loops) {
  require_fit(rows.size() == loops.size());
  std::vector<Word> row;
  for (std::size_t place = 0; place < loops.size(); ++place) {
    row.assign(1 + loops.sums(place).size(), 0);
    rows.match.copy(rows[place].data(), row);
    std::copy(row.begin() + 1, row.end(), loops.sums(place).begin());
  }
}

void fill_field(const SavedRows& rows, std::span<Field::Cell> cells) {
  require_fit(rows.size() == cells.size());
  for (std::size_t row = 0; row < cells.size(); ++row) cells[row] = rows.record(row, cells[row]);
}

}  // namespace

void require_fit(bool fits) {
  if (!fits) throw std::runtime_error("the saved state does not fit this scenario");
}

StateTable& table_named(std::string_view name, std::vector<StateTable>& tables) {
  const auto found = std::ranges::find(tables, name, &StateTable::name);
  require_fit(found != tables.end());
  return *found;
}

StateTable empty_table(std::string name, std::vector<Column> columns) {
  return {std::move(name), width_of(columns), {}, std::move(columns)};
}

std::vector<StateTable> tables_of(const RunConstants& run, const Columns& columns,
                                  const std::vector<Block>& blocks) {
  std::vector<StateTable> tables = empty_tables(run, columns);
  if (tables[entries_table].width != words_in<EntryQueue> ||
      tables[field_table].width != words_in<Field::Cell>) {
    throw std::logic_error("a member of a saved struct has no column");
  }
  std::size_t vehicles = 0;
  for (const Block& block : blocks) {
    for (const Lane& lane : block.lanes) vehicles += lane.size();
  }
  tables[vehicles_table].words.reserve(vehicles * tables[vehicles_table].width);
  for (const Block& block : blocks) {
    append_vehicles(block, tables[vehicles_table]);
    for (const EntryQueue& queue : block.queues) append_record(tables[entries_table].words, queue);
    const Loops& loops = block.instruments.loops;
    for (std::size_t place = 0; place < loops.size(); ++place) {
      const Detector& detector = loops.detector(place);
      std::vector<Word>& words = tables[loops_table].words;
      words.push_back(std::min(run.geometry.scale.position(detector.at), block.own.to - 1));
      words.insert(words.end(), loops.sums(place).begin(), loops.sums(place).end());
    }
    for (const Field::Cell& cell : block.instruments.field.cells()) {
      append_record(tables[field_table].words, cell);
    }
  }
  return tables;
}

void fill_from_tables(const RunConstants& run, const World& world, Step step,
                      std::vector<StateTable> tables, RankDomain& domain) {
  std::vector<const StateTable*> saved;
  std::vector<ColumnMatch> matches;
  for (const StateTable& wanted : empty_tables(run, run.layout.columns)) {
    StateTable& table = table_named(wanted.name, tables);
    // These are read before any others, and so have fixed places.
    const std::size_t fixed = saved.size() == vehicles_table ? track_word + 1 : 1;
    require_fit(table.columns.size() >= fixed && ColumnMatch(std::span(table.columns).first(fixed),
                                                             std::span(wanted.columns).first(fixed))
                                                     .same());
    const Interval own = domain.partition().domain();
    table.words = deal_rows(world, std::move(table.words), table.width, own.from, own.to);
    saved.push_back(&table);
    matches.emplace_back(table.columns, wanted.columns);
  }
  for (Block& block : domain.blocks) {
    const auto rows_of = [&](Table table) {
      return SavedRows(*saved[table], matches[table], block.own);
    };
    fill_lanes(run, step, rows_of(vehicles_table), block);
    const SavedRows queues = rows_of(entries_table);
    for (std::size_t row = 0; row < queues.size(); ++row) {
      block.queues.push_back(queues.record(row, EntryQueue{}));
    }
    fill_loops(rows_of(loops_table), block.instruments.loops);
    fill_field(rows_of(field_table), block.instruments.field.cells());
  }
}

}  // namespace kilopost
