#include "kilopost/parallel/mailbox.hpp"

#include <deque>
#include <list>
#include <utility>

#include "communicator.hpp"

namespace kilopost {
namespace {

constexpr int letter_tag = 32000;  // clear of the halo's tags

}  // namespace

struct Mailbox::Queues {
  struct Outgoing {
    std::string text;
    MPI_Request request = MPI_REQUEST_NULL;
  };
  std::list<Outgoing> outgoing;
  std::deque<std::string> to_self;
};

Mailbox::Mailbox(World world) : world_(std::move(world)), queues_(std::make_unique<Queues>()) {}

Mailbox::~Mailbox() = default;

void Mailbox::send(int to, std::string text) {
  if (to == world_.rank()) {
    queues_->to_self.push_back(std::move(text));
    return;
  }
  Queues::Outgoing& letter = queues_->outgoing.emplace_back();
  letter.text = std::move(text);
  MPI_Isend(letter.text.data(), static_cast<int>(letter.text.size()), MPI_CHAR, to, letter_tag,
            world_.communicator()->handle, &letter.request);
}

std::optional<Mailbox::Letter> Mailbox::receive() {
  if (!queues_->to_self.empty()) {
    Letter letter{world_.rank(), std::move(queues_->to_self.front())};
    queues_->to_self.pop_front();
    return letter;
  }
  if (world_.size() == 1) return std::nullopt;
  queues_->outgoing.remove_if([](Queues::Outgoing& letter) { return is_complete(letter.request); });

  // A probe looks before it makes progress, so only a second one sees a new arrival.
  int arrived = 0;
  MPI_Status status{};
  for (int probe = 0; probe < 2 && arrived == 0; ++probe) {
    MPI_Iprobe(MPI_ANY_SOURCE, letter_tag, world_.communicator()->handle, &arrived, &status);
  }
  if (arrived == 0) return std::nullopt;
  int length = 0;
  MPI_Get_count(&status, MPI_CHAR, &length);
  Letter letter{status.MPI_SOURCE, std::string(static_cast<std::size_t>(length), '\0')};
  MPI_Recv(letter.text.data(), length, MPI_CHAR, letter.sender, letter_tag,
           world_.communicator()->handle, MPI_STATUS_IGNORE);
  return letter;
}

void Mailbox::close() {
  if (world_.size() == 1) return;
  for (Queues::Outgoing& letter : queues_->outgoing) complete(letter.request);
  queues_->outgoing.clear();
  assembled(world_);
}

}  // namespace kilopost
