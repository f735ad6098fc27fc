#include "state.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "heeding.hpp"
#include "kilopost/road/bisect.hpp"
#include "kilopost/road/placement.hpp"
#include "words.hpp"

namespace kilopost {
namespace {

enum Table : std::uint8_t { vehicles_table, sources_table, loops_table, field_table };

/// A mark is only a hint, and depends on the partition, so a row has the track in its place.
constexpr std::size_t track_word = mark_column;

std::vector<StateTable> empty_tables(const Setting& setting) {
  return {{"vehicles", static_cast<std::size_t>(setting.layout.columns), {}},
          {"sources", words_in<Source>, {}},
          {"loops", 1 + Loops::width(setting.geometry), {}},
          {"field", words_in<Field::Cell>, {}}};
}

void place_vehicles(const Placement& placement, Scope& scope) {
  const Setting& setting = scope.setting;
  const bool cellular = setting.scenario.road.is_cellular();
  const Row row{scope.work.row.data()};
  std::vector<Placement::Placed> placed;
  for (int track = 0; track < scope.tracks(); ++track) {
    placement.find(track, scope.block.own, placed);
    Lane& lane = scope.lane(track);
    lane.grow(0, placed.size());
    for (std::size_t index = lane.first(); const Placement::Placed& vehicle : placed) {
      setting.fleet.draw(vehicle.id, vehicle.vehicle_class, scope.work.row);
      row[position_column] = vehicle.position;
      row[speed_column] =
          cellular ? scope.scale().ticks(vehicle.speed * scope.info.dt) : to_bits(vehicle.speed);
      start_on_road(scope, row, track, placed_at_start);
      ++scope.work.totals(vehicle.vehicle_class, Count::initial);
      lane.write_row(index++, scope.work.row);
    }
  }
}

void append_vehicles(const Block& block, StateTable& table) {
  in_position_order(block, [&](int track, std::size_t index) {
    table.words.resize(table.words.size() + table.width);
    const std::span<Word> row = std::span(table.words).last(table.width);
    block.lanes[static_cast<std::size_t>(track)].read_row(index, row);
    row[track_word] = track;
  });
}

void fill_lanes(std::span<Word> rows, std::size_t width, Block& block) {
  std::vector<std::size_t> next(block.lanes.size());
  for (std::size_t at = 0; at < rows.size(); at += width) {
    ++next.at(static_cast<std::size_t>(rows[at + track_word]));
  }
  for (std::size_t track = 0; track < next.size(); ++track) {
    block.lanes[track].grow(0, next[track]);
    next[track] = block.lanes[track].first();
  }
  for (std::size_t at = 0; at < rows.size(); at += width) {
    const auto track = static_cast<std::size_t>(std::exchange(rows[at + track_word], -far_away));
    block.lanes[track].write_row(next[track]++, rows.subspan(at, width));
  }
}

/// The number of rows before the position.
std::size_t rows_before(const StateTable& table, Ticks position) {
  const auto width = static_cast<std::int64_t>(table.width);
  return static_cast<std::size_t>(
      first_failing(std::ssize(table.words) / width, [&](std::int64_t row) {
        return table.words[static_cast<std::size_t>(row * width)] < position;
      }));
}

std::span<Word> rows_within(StateTable& table, Interval stretch) {
  const std::size_t first = rows_before(table, stretch.from);
  return std::span(table.words)
      .subspan(first * table.width, (rows_before(table, stretch.to) - first) * table.width);
}

}  // namespace

void require_fit(bool fits) {
  if (!fits) throw std::runtime_error("the saved state does not fit this scenario");
}

void place_initial_state(const Setting& setting, const World& world, RankDomain& domain,
                         std::vector<Workspace>& workspaces) {
  const Placement placement(setting.scenario, setting.geometry, setting.fleet, world.rank(),
                            world.size(),
                            [&](std::span<std::int64_t> values) { world.sum(values); });
  for (Block& block : domain.blocks) {
    Scope scope{setting, setting.layout, block, workspaces.front(), setting.info};
    place_vehicles(placement, scope);
    const auto first =
        std::partition_point(setting.streams.begin(), setting.streams.end(),
                             [&](const Stream& stream) { return stream.at < block.own.from; });
    for (auto stream = first; stream != setting.streams.end() && stream->at < block.own.to;
         ++stream) {
      block.sources.push_back(
          initial_source(setting, static_cast<std::size_t>(stream - setting.streams.begin())));
    }
  }
}

std::vector<StateTable> tables_of(const Setting& setting, const std::vector<Block>& blocks) {
  std::vector<StateTable> tables = empty_tables(setting);
  std::size_t vehicles = 0;
  for (const Block& block : blocks) {
    for (const Lane& lane : block.lanes) vehicles += lane.size();
  }
  tables[vehicles_table].words.reserve(vehicles * tables[vehicles_table].width);
  for (const Block& block : blocks) {
    append_vehicles(block, tables[vehicles_table]);
    for (const Source& source : block.sources) append_record(tables[sources_table].words, source);
    for (std::size_t place = 0; place < block.loops.size(); ++place) {
      const Detector& detector = setting.scenario.detectors[block.loops.first() + place];
      std::vector<Word>& words = tables[loops_table].words;
      words.push_back(std::min(setting.geometry.scale.position(detector.at), block.own.to - 1));
      words.insert(words.end(), block.loops.sums(place).begin(), block.loops.sums(place).end());
    }
    for (const Field::Cell& cell : block.field.cells()) {
      append_record(tables[field_table].words, cell);
    }
  }
  return tables;
}

void fill_from_tables(const Setting& setting, const World& world, std::vector<StateTable> tables,
                      RankDomain& domain) {
  const std::vector<StateTable> expected = empty_tables(setting);
  require_fit(tables.size() == expected.size());
  for (std::size_t index = 0; index < tables.size(); ++index) {
    StateTable& table = tables[index];
    require_fit(table.name == expected[index].name && table.width == expected[index].width);
    std::vector<std::int64_t> rows_for;
    for (int rank = 0; rank < world.size(); ++rank) {
      const std::size_t words = rows_within(table, domain.partition().domain(rank)).size();
      rows_for.push_back(static_cast<std::int64_t>(words / table.width));
    }
    table.words = world.deal_rows(std::move(table.words), table.width, rows_for);
  }
  for (Block& block : domain.blocks) {
    fill_lanes(rows_within(tables[vehicles_table], block.own), tables[vehicles_table].width, block);
    const std::span<Word> sources = rows_within(tables[sources_table], block.own);
    for (std::size_t at = 0; at < sources.size(); at += tables[sources_table].width) {
      block.sources.push_back(record_at<Source>(&sources[at]));
    }
    const std::span<Word> loops = rows_within(tables[loops_table], block.own);
    const std::size_t width = tables[loops_table].width;
    require_fit(loops.size() == block.loops.size() * width);
    for (std::size_t place = 0; place < block.loops.size(); ++place) {
      std::copy_n(&loops[place * width + 1], width - 1, block.loops.sums(place).begin());
    }
    const std::span<Word> cells = rows_within(tables[field_table], block.own);
    require_fit(cells.size_bytes() == block.field.cells().size_bytes());
    for (std::size_t at = 0; Field::Cell & cell : block.field.cells()) {
      cell = record_at<Field::Cell>(&cells[at]);
      at += tables[field_table].width;
    }
  }
}

}  // namespace kilopost
