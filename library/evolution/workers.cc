#include "library/evolution/workers.h"

#include <atomic>
#include <future>
#include <list>
#include <system_error>

#include "common/failure.h"
#include "common/work/watch.h"

namespace omegabound::library {
namespace {

class LocalWorkers final : public Workers {
 public:
  explicit LocalWorkers(int count) : count_(count) {}
  ~LocalWorkers() override { stopped_ = true; }

  int Idle() const override { return count_ - Busy(); }
  int Busy() const override { return static_cast<int>(running_.size()); }

  void Submit(std::string job) override {
    try {
      running_.push_back(std::async(std::launch::async, [this, bytes = std::move(job)] {
        const Watch watch([this](const Activity&) { return !stopped_; });
        return RunJob(bytes);
      }));
    } catch (const std::system_error& error) {
      Fail("no thread could be started for a child: ", error.what(), "; try fewer --threads");
    }
  }

  std::optional<std::string> Poll() override {
    for (auto child = running_.begin(); child != running_.end(); ++child) {
      if (child->wait_for(std::chrono::seconds(0)) != std::future_status::ready) continue;
      std::string result = child->get();
      running_.erase(child);
      return result;
    }
    return std::nullopt;
  }

  void Stop() override { stopped_ = true; }

 private:
  int count_;
  std::atomic<bool> stopped_ = false;
  std::list<std::future<std::string>> running_;  // Last, since destroying it waits for the threads.
};

}  // namespace

std::unique_ptr<Workers> MakeLocalWorkers(int count) {
  return std::make_unique<LocalWorkers>(count);
}

}  // namespace omegabound::library
