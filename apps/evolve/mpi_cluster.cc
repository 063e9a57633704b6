// MPI's default error handler ends the whole job, so no call here returns an error. The folder
// survives that, as it does any crash.
#include <mpi.h>

#include <csignal>
#include <set>
#include <thread>

#include "apps/cli/console.h"
#include "apps/cli/signals.h"
#include "apps/evolve/cluster.h"
#include "common/failure.h"
#include "common/work/watch.h"

namespace omegabound {
namespace {

enum Tag : int { kJob = 1, kResult, kStop, kDismiss, kSignal };

constexpr int kCoordinator = 0;
// A blocking receive would spin, and take a core from the children on a shared machine.
constexpr std::chrono::milliseconds kIdleInterval(5);

struct Message {
  int rank;
  int tag;
  std::string bytes;
};

void Send(int rank, Tag tag, const std::string& bytes = "") {
  MPI_Send(bytes.data(), static_cast<int>(bytes.size()), MPI_BYTE, rank, tag, MPI_COMM_WORLD);
}

std::optional<Message> TryReceive(int tag = MPI_ANY_TAG) {
  int arrived = 0;
  MPI_Status status;
  MPI_Iprobe(MPI_ANY_SOURCE, tag, MPI_COMM_WORLD, &arrived, &status);
  if (arrived == 0) return std::nullopt;
  int size = 0;
  MPI_Get_count(&status, MPI_BYTE, &size);
  Message message = {status.MPI_SOURCE, status.MPI_TAG, std::string(size, '\0')};
  MPI_Recv(message.bytes.data(), size, MPI_BYTE, message.rank, message.tag, MPI_COMM_WORLD,
           MPI_STATUS_IGNORE);
  return message;
}

class MpiCluster final : public Cluster, public library::Workers {
 public:
  MpiCluster() {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
    for (int rank = 1; rank < size_; ++rank) idle_.insert(rank);
  }

  ~MpiCluster() override {
    if (rank_ == kCoordinator) {
      Stop();
      while (!busy_.empty()) {
        if (!Poll()) std::this_thread::sleep_for(kIdleInterval);
      }
      for (const int rank : idle_) Send(rank, kDismiss);
    }
    MPI_Finalize();
  }

  int size() const { return size_; }
  bool IsCoordinator() const override { return rank_ == kCoordinator; }
  Workers& workers() override { return *this; }

  void Serve() override {
    std::optional<std::string> result;
    for (bool told = false;;) {
      if (StopSignal() != 0 && !std::exchange(told, true)) {
        Send(kCoordinator, kSignal, std::string(1, static_cast<char>(StopSignal())));
      }
      // After any signal, so that the coordinator sends no further job.
      if (result) Send(kCoordinator, kResult, *std::exchange(result, std::nullopt));
      const std::optional<Message> message = TryReceive();
      if (!message) {
        std::this_thread::sleep_for(kIdleInterval);
      } else if (message->tag == kJob) {
        const Watch watch([](const Activity&) { return StopSignal() == 0 && !TryReceive(kStop); });
        result = library::RunJob(message->bytes);
      } else if (message->tag == kDismiss) {
        return;
      }
    }
  }

  int Idle() const override { return static_cast<int>(idle_.size()); }
  int Busy() const override { return static_cast<int>(busy_.size()); }

  void Submit(std::string job) override {
    Send(*idle_.begin(), kJob, job);
    busy_.insert(idle_.extract(idle_.begin()));
  }

  std::optional<std::string> Poll() override {
    std::optional<Message> message = TryReceive();
    if (!message) return std::nullopt;
    if (message->tag == kSignal) {
      if (StopSignal() == 0) {
        Note(absl::StrCat("rank ", message->rank, " got a signal"));
        std::raise(message->bytes.at(0));
      }
      return std::nullopt;
    }
    idle_.insert(busy_.extract(message->rank));
    return std::move(message->bytes);
  }

  // A worker may be sending its result just now, so these sends must not wait for it.
  void Stop() override {
    for (const int rank : busy_) {
      MPI_Request request = MPI_REQUEST_NULL;
      MPI_Isend(nullptr, 0, MPI_BYTE, rank, kStop, MPI_COMM_WORLD, &request);
      MPI_Request_free(&request);
    }
  }

 private:
  int rank_ = 0;
  int size_ = 0;
  std::set<int> idle_;
  std::set<int> busy_;
};

}  // namespace

std::unique_ptr<Cluster> Cluster::Join() {
  if (LaunchedRanks() <= 1) return nullptr;
  auto cluster = std::make_unique<MpiCluster>();
  if (cluster->size() == 1)
    Fail("the launcher started several tasks, but MPI sees one; use mpirun");
  return cluster;
}

}  // namespace omegabound
