#include "rank_domain.hpp"

#include <omp.h>

#include <algorithm>

#include "kilopost/parallel/machine.hpp"
#include "kilopost/parallel/waiting.hpp"

namespace kilopost {

RankDomain::RankDomain(const RunConstants& run, Partition partition, const World& world, Step now)
    : partition_(std::move(partition)), ghosts_(run, partition_, world) {
  const std::int64_t count = partition_.blocks();
  blocks.reserve(static_cast<std::size_t>(count));
  for (std::int64_t index = 0; index < count; ++index) {
    blocks.emplace_back(run, partition_.block({world.rank(), index}), partition_.grain().epoch(),
                        now);
  }
}

void RankDomain::publish() {
  for (std::size_t index = 0; index < blocks.size(); ++index) {
    ghosts_.pack(blocks[index], index, turn_);
  }
}

void RankDomain::share_out(std::size_t threads) {
  if (shares_.size() == threads) return;
  shares_ = std::vector<Share>(threads);
  for (std::size_t index = 0; index < blocks.size(); ++index) {
    shares_[index * threads / blocks.size()].order.push_back(index);
  }
  for (Share& share : shares_) {
    std::stable_partition(share.order.begin(), share.order.end(),
                          [&](std::size_t index) { return !ghosts_.waits(index); });
  }
}

void RankDomain::advance_block(std::size_t index, Step from, Step to, std::size_t turn,
                               Stepper& stepper, DomainTimes& times) {
  if (failed_) return;
  try {
    Block& block = blocks[index];
    name_work({block.own.from, block.own.to, from, to});
    const double start = wall_seconds();
    ghosts_.unpack(block, index, turn);
    const double unpacked = wall_seconds();
    stepper.advance(block, from, to);
    const double stepped = wall_seconds();
    ghosts_.pack(block, index, 1 - turn);
    const double end = wall_seconds();
    block.seconds += end - start;
    times.stepping += stepped - unpacked;
    times.ghosts += (unpacked - start) + (end - stepped);
  } catch (...) {
    // An exception cannot leave a parallel region; it is thrown again after it.
    if (!failed_.exchange(true)) failure_ = std::current_exception();
  }
}

void RankDomain::run_epoch(std::size_t thread, Step from, Step to, std::size_t turn,
                           Stepper& stepper, DomainTimes& times) {
  const auto await_ghosts = [&] {
    if (thread == 0 && exchanged_ != from) {
      ghosts_.finish_exchange(turn);
      exchanged_ = from;
    }
    wait_until([&] { return exchanged_ == from; });
  };
  if (thread == 0) ghosts_.begin_exchange(turn);
  for (std::size_t offset = 0; offset < shares_.size(); ++offset) {
    Share& share = shares_[(thread + offset) % shares_.size()];
    // A thread's first block is its own alone, so that a late start does not lose it.
    std::size_t place = offset == 0 ? 0 : share.next[turn]++;
    for (; place < share.order.size(); place = share.next[turn]++) {
      if (ghosts_.waits(share.order[place])) await_ghosts();
      advance_block(share.order[place], from, to, turn, stepper, times);
    }
  }
  shares_[thread].next[1 - turn] = 1;
  if (thread == 0) await_ghosts();
}

void RankDomain::advance(Step from, Step to, std::vector<Stepper>& steppers, DomainTimes& times) {
  if (blocks.empty()) return;
  const Step epoch = partition_.grain().epoch();
  const double start = wall_seconds();
  const double busy_before = times.stepping + times.ghosts;
  const auto run_epochs = [&](std::size_t thread, DomainTimes& spent, auto barrier) {
    std::size_t turn = turn_;
    for (Step step = from; step < to; step += epoch, turn = 1 - turn) {
      run_epoch(thread, step, std::min(step + epoch, to), turn, steppers[thread], spent);
      barrier();
    }
  };
  const int threads = static_cast<int>(std::min(steppers.size(), blocks.size()));
  if (threads == 1) {
    share_out(1);
    run_epochs(0, times, [] {});
  } else {
    std::atomic<std::size_t> arrivals = 0;  // OpenMP's own barrier spins for milliseconds
#pragma omp parallel num_threads(threads)
    {
#pragma omp single
      share_out(static_cast<std::size_t>(omp_get_num_threads()));
      const auto thread = static_cast<std::size_t>(omp_get_thread_num());
      DomainTimes ignored;
      std::size_t expected = 0;
      run_epochs(thread, thread == 0 ? times : ignored, [&] {
        ++arrivals;
        expected += shares_.size();
        wait_until([&] { return arrivals >= expected; });
      });
    }
  }
  turn_ = (turn_ + static_cast<std::size_t>((to - from + epoch - 1) / epoch)) % 2;
  times.waiting += wall_seconds() - start - (times.stepping + times.ghosts - busy_before);
  if (failed_) std::rethrow_exception(failure_);
}

}  // namespace kilopost
