#include "crew.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "kilopost/parallel/collectives.hpp"
#include "kilopost/parallel/mailbox.hpp"
#include "kilopost/parallel/waiting.hpp"

namespace kilopost {

Crew::Crew(const World& job, const Needs& needs, int least_ranks, const RunOptions& options,
           Observer& observer)
    : job_(job), options_(options), ranks_(job.size()) {
  if (options.use_all_ranks) return;
  const CoreShare share = core_share(job);
  std::array<std::int64_t, 1> able{share.has_core ? 1 : 0};
  std::array place = able;
  std::array<std::int64_t, 2> most{
      options.engine.threads, share.has_core ? std::min(options.engine.threads, share.cores) : 0};
  job.sum(able);
  job.sum_before(place);
  job.max(most);
  const auto [given_threads, able_threads] = most;
  const std::int64_t paying = std::min((needs.cores - 1) / able_threads + 1, able[0]);
  ranks_ = static_cast<int>(
      std::min<std::int64_t>(std::max<std::int64_t>(paying, least_ranks), job.size()));
  works_ = ranks_ > able[0] ? job.rank() < ranks_ : share.has_core && place[0] < ranks_;
  const std::int64_t threads = std::clamp<std::int64_t>(needs.cores / ranks_, 1, able_threads);
  options_.engine.threads = static_cast<int>(threads);
  if (ranks_ == job.size() && threads == given_threads) return;
  observer.note(
      fmt::format("using {} x {}, since {}; the rest sleep (--use-all-ranks makes them work)",
                  counted(ranks_, "rank"), counted(threads, "thread"),
                  needs.cores < able[0] * able_threads ? "more would not speed this road up"
                                                       : "the job has no cores for more"));
}

RunResult Crew::carry_out(const Work& work) const {
  if (ranks_ == job_.size()) return work(job_, options_);
  const World crew = split(job_, works_ ? 0 : 1);
  Mailbox stops(job_);
  std::array<std::int64_t, 1> unread{0};
  RunResult result;
  std::string complaint;
  if (works_) {
    RunOptions options = options_;
    options.stop_requested = [&] {
      if (stops.receive()) --unread[0];
      return unread[0] < 0 || options_.stop_requested();
    };
    try {
      result = work(crew, options);
    } catch (const Refusal& refusal) {
      complaint = refusal.what();
    }
  }
  barrier(job_, [&] {
    if (works_ || unread[0] > 0 || !options_.stop_requested()) return;
    stops.send(0, {});
    ++unread[0];
  });
  job_.sum(unread);
  if (job_.is_root()) {
    wait_until([&] { return unread[0] == 0 || (stops.receive() && --unread[0] == 0); });
  }
  stops.close();

  complaint = broadcast(job_, complaint);
  if (!complaint.empty()) throw Refusal(complaint);
  result.stopped_by = broadcast(job_, result.stopped_by);
  return result;
}

}  // namespace kilopost
