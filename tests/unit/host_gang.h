// A gang of real threads, which all run a kernel's code as a GPU's would. One at a time, in a
// shuffled order, goes on to its next barrier, so a write outside the gang's calls shows.
#pragma once

#include <algorithm>
#include <array>
#include <condition_variable>
#include <cstdlib>
#include <functional>
#include <mutex>
#include <random>
#include <thread>
#include <vector>

namespace omegabound {

class HostGang {
 public:
  static constexpr int kCount = 5;

  template <class Work>
  static void Run(const Work& work) {
    own->Barrier();
    work(own->rank);
    own->Barrier();
  }

  static void Launch(const std::function<void()>& kernel, std::mt19937_64& random) {
    std::array<Member, kCount> members;
    std::vector<std::jthread> threads;
    std::vector<Member*> order;
    for (Member& member : members) {
      member.rank = static_cast<int>(order.size());
      order.push_back(&member);
      threads.emplace_back([&kernel, &member] {
        own = &member;
        member.Await(true);
        kernel();
        member.finished = true;
        member.Pass(false);
      });
    }
    while (!members[0].finished) {
      std::shuffle(order.begin(), order.end(), random);
      for (Member* member : order) {
        member->Pass(true);
        member->Await(false);
      }
      for (const Member& member : members) {
        // A GPU would hang, and so would the joins that an exception passes.
        if (member.finished != members[0].finished) std::abort();
      }
    }
  }

 private:
  // The turn passes between a member and the launcher.
  struct Member {
    void Pass(bool to_member) {
      const std::lock_guard lock(mutex);
      running = to_member;
      changed.notify_one();
    }
    void Await(bool at_member) {
      std::unique_lock lock(mutex);
      changed.wait(lock, [&] { return running == at_member; });
    }
    void Barrier() {
      Pass(false);
      Await(true);
    }

    int rank = 0;
    bool finished = false;
    bool running = false;
    std::mutex mutex;
    std::condition_variable changed;
  };

  static inline thread_local Member* own = nullptr;
};

}  // namespace omegabound
