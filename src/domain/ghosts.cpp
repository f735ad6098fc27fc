#include "ghosts.hpp"

#include <algorithm>
#include <cstdlib>
#include <tuple>

#include "packing.hpp"

namespace kilopost {
namespace {

/// A parcel holds, for each track, a count and then that many of each column; then the entries.
void fill_parcel(const Block& block, const Layout& layout, Interval stretch, Ticks shift,
                 std::vector<Word>& parcel) {
  parcel.clear();
  for (const Lane& lane : block.lanes) {
    const std::size_t first = lane.first_from(stretch.from);
    const std::size_t count = lane.first_from(stretch.to) - first;
    parcel.push_back(static_cast<Word>(count));
    const std::size_t start = parcel.size();
    for (int column = 0; column < layout.columns.width() && count > 0; ++column) {
      parcel.insert(parcel.end(), lane.column(column) + first, lane.column(column) + first + count);
    }
    if (shift == 0) continue;
    for (const int column : layout.columns.positions()) {
      for (Word& position :
           std::span(parcel).subspan(start + static_cast<std::size_t>(column) * count, count)) {
        position += std::abs(position) < far_away / 2 ? shift : 0;
      }
    }
  }
  for (EntryQueue queue : block.queues) {
    if (!stretch.contains(queue.at)) continue;
    queue.at += shift;
    append_record(parcel, queue);
  }
}

void empty_parcel(const std::vector<Word>& parcel, const Layout& layout, bool behind,
                  Block& block) {
  const Word* words = parcel.data();
  for (Lane& lane : block.lanes) {
    const auto count = static_cast<std::size_t>(*words++);
    if (count == 0) continue;
    lane.grow(behind ? count : 0, behind ? 0 : count);
    const std::size_t first = behind ? lane.first() : lane.end() - count;
    for (int column = 0; column < layout.columns.width(); ++column, words += count) {
      std::copy_n(words, count, lane.column(column) + first);
    }
  }
  for (; words != parcel.data() + parcel.size(); words += words_in<EntryQueue>) {
    block.queues.push_back(record_at<EntryQueue>(words));
  }
}

}  // namespace

Ghosts::Ghosts(const RunConstants& run, const Partition& partition, const World& world)
    : run_(run),
      rank_(world.rank()),
      ports_(static_cast<std::size_t>(partition.blocks())),
      neighbours_(world) {
  for (std::int64_t index = 0; index < partition.blocks(); ++index) {
    find_links(partition, {rank_, index});
  }
  const auto order = [&](const Link& link) {
    const Ticks distance = std::abs(link.stretch.from + link.shift - partition.block(link.to).from);
    return std::tuple(link.to, distance, link.stretch.from + link.shift);
  };
  std::sort(links_.begin(), links_.end(),
            [&](const Link& a, const Link& b) { return order(a) < order(b); });
  for (std::size_t index = 0; index < links_.size(); ++index) {
    const Link& link = links_[index];
    if (link.from.rank == rank_) {
      ports_[static_cast<std::size_t>(link.from.index)].outgoing.push_back(index);
    }
    if (link.to.rank != rank_) {
      sent_.push_back(index);
      continue;
    }
    Port& port = ports_[static_cast<std::size_t>(link.to.index)];
    port.incoming.push_back(index);
    if (link.from.rank == rank_) continue;
    port.waits = true;
    received_.push_back(index);
  }
}

void Ghosts::find_links(const Partition& partition, BlockName name) {
  const auto held_by = [&](BlockName block) {
    return run_.reach.around(partition.block(block), partition.grain().epoch());
  };
  const auto add = [&](BlockName from, BlockName to, Ticks shift) {
    const Interval has = partition.block(from);
    const Interval wanted = held_by(to).shifted(-shift);
    if (!has.meets(wanted) || (from == to && shift == 0)) return;
    links_.push_back(
        {from, to, {std::max(has.from, wanted.from), std::min(has.to, wanted.to)}, shift, {}});
  };
  const Interval own = partition.block(name);
  const Interval held = held_by(name);
  run_.geometry.for_each_lap(held, [&](Ticks shift) {
    partition.for_each_block(held.shifted(-shift), [&](BlockName from) { add(from, name, shift); });
  });
  // Those who look this far ahead or behind hold some of this block.
  const Interval holders{own.from - (held.to - own.to), own.to + (own.from - held.from)};
  run_.geometry.for_each_lap(holders, [&](Ticks shift) {
    partition.for_each_block(holders.shifted(-shift), [&](BlockName to) {
      if (to.rank != rank_) add(name, to, -shift);
    });
  });
}

void Ghosts::pack(Block& block, std::size_t index, std::size_t turn) {
  const Port& port = ports_[index];
  if (port.incoming.empty() && port.outgoing.empty()) return;
  for (Lane& lane : block.lanes) {
    lane.keep(lane.first_from(block.own.from, lane.first()),
              lane.first_from(block.own.to, lane.end()));
  }
  std::erase_if(block.queues,
                [&](const EntryQueue& queue) { return !block.own.contains(queue.at); });
  for (const std::size_t outgoing : port.outgoing) {
    Link& link = links_[outgoing];
    fill_parcel(block, run_.layout, link.stretch, link.shift, link.parcels[turn]);
  }
}

void Ghosts::unpack(Block& block, std::size_t index, std::size_t turn) const {
  for (const std::size_t incoming : ports_[index].incoming) {
    const Link& link = links_[incoming];
    empty_parcel(link.parcels[turn], run_.layout, link.stretch.from + link.shift < block.own.from,
                 block);
  }
}

void Ghosts::begin_exchange(std::size_t turn) {
  for (const std::size_t index : sent_) {
    neighbours_.begin_sending(links_[index].to.rank, links_[index].parcels[turn]);
  }
}

void Ghosts::finish_exchange(std::size_t turn) {
  for (const std::size_t index : received_) {
    neighbours_.receive(links_[index].from.rank, links_[index].parcels[turn]);
  }
  neighbours_.finish_sending();
}

}  // namespace kilopost
