// The space-time field by Edie's definitions: the time spent and the distance driven in each cell.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "kilopost/measure/records.hpp"
#include "kilopost/road/columns.hpp"
#include "kilopost/road/geometry.hpp"
#include "kilopost/road/surroundings.hpp"

namespace kilopost {

/// The road in equal cells, of which the last may be short.
class Grid {
 public:
  Grid(const Road& road, const Geometry& geometry, double cell_m);

  [[nodiscard]] std::int64_t cells() const { return cells_; }
  [[nodiscard]] double cell_m() const { return cell_m_; }
  [[nodiscard]] Ticks edge(std::int64_t index) const;
  /// The nearest cell, for a position off the road.
  [[nodiscard]] std::int64_t cell_at(Ticks position) const;

 private:
  Scale scale_;
  Interval extent_;
  double start_m_;
  double cell_m_;
  std::int64_t cells_;
};

/// The open cells of one stretch. A vehicle's clock and position are taken off when it comes
/// into a cell and added when it leaves. `when` is in fine units of a step since the bin began.
class Field {
 public:
  struct Cell {
    Ticks from = 0;
    std::int64_t time = 0;
    std::int64_t distance = 0;

    static std::vector<Column> columns() {
      return {{"position", position_unit}, {"time"}, {"distance"}};
    }
  };

  /// Without a field in the scenario it has no cells.
  Field(const Scenario& scenario, const Geometry& geometry, const Grid& grid, Interval own);

  void add_marks(Interval range, std::vector<Mark>& marks) const;

  /// A vehicle passed the edge at which this stretch's cell number `edge` begins.
  void cross(std::size_t edge, std::int64_t when) {
    if (edge > 0) {
      cells_[edge - 1].time += when;
      cells_[edge - 1].distance += scale_.coarse(cells_[edge].from - cells_[edge - 1].from);
    }
    cells_[edge].time -= when;
  }
  /// A vehicle appeared (-1) or vanished (+1). Another stretch's places are ignored.
  void note(int sign, Ticks position, std::int64_t when);
  /// The same for many vehicles, in position order.
  void note_all(int sign, std::span<const Ticks> positions, std::int64_t when);

  [[nodiscard]] std::span<Cell> cells() { return {cells_.data(), size()}; }
  [[nodiscard]] std::span<const Cell> cells() const { return {cells_.data(), size()}; }
  /// Appends the bin's rows and empties the cells.
  void close(double dt, Step begin, Step end, std::vector<FieldRow>& rows);

 private:
  [[nodiscard]] std::size_t size() const { return cells_.empty() ? 0 : cells_.size() - 1; }
  void add(Cell& cell, int sign, Ticks position, std::int64_t when) const;

  Scale scale_;
  const Geometry* geometry_;
  const Grid* grid_;
  std::int64_t first_ = 0;
  std::vector<Cell> cells_;  // and one more, which marks the end
};

}  // namespace kilopost
