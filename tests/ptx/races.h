// Finds data races: two threads of one launch touch the same byte, at least one of them writes it,
// and no barrier lies between them. A barrier orders only the threads of its own block.
//
// The interpreter runs one block after another. It cuts a block at its barriers into *stretches*,
// and in a stretch gives each thread one *turn*. Turns are numbered as they are run:
//
//    earlier launches | earlier blocks | this block's earlier stretches | this stretch | this turn
//        ordered      |   UNORDERED    |            ordered             |  UNORDERED   |  ordered
//
// So a turn's number alone says whether a GPU might run it at the same time as the present one.
// A race is therefore found even where the interpreter's own order gives the right result.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace omegabound::ptx {

using Turn = uint64_t;  // 0 is before all launches.

class TurnClock {
 public:
  void BeginLaunch() { launch_start_ = now_ + 1; }
  void BeginBlock() { block_start_ = now_ + 1; }
  void BeginStretch() { stretch_start_ = now_ + 1; }
  void BeginTurn() { ++now_; }

  Turn now() const { return now_; }

  bool IsUnordered(Turn turn) const {
    return (turn >= launch_start_ && turn < block_start_) ||
           (turn >= stretch_start_ && turn < now_);
  }

  // Throws the Fault for a race between the present turn and an earlier one.
  [[noreturn]] void ReportRace(const char* access, Turn earlier, const char* earlier_access) const;

 private:
  Turn now_ = 0;
  Turn launch_start_ = 1;
  Turn block_start_ = 1;
  Turn stretch_start_ = 1;
};

// Which turns have read and written the bytes of one allocation. Accesses must be aligned.
//
// Bytes that have always been touched together share a *cell*. Cells start as wide as a double,
// which saves time and memory, and all are split when a narrower access comes.
class AccessHistory {
 public:
  explicit AccessHistory(size_t bytes) : cells_((bytes >> cell_shift_) + 1) {}

  void Read(size_t offset, size_t bytes, const TurnClock& clock) {
    ForEachCell(offset, bytes, [&](Cell& cell) {
      if (clock.IsUnordered(cell.written)) clock.ReportRace("read", cell.written, "write");
      // One reader is enough to keep: whatever would race with this one races with that one too.
      if (!clock.IsUnordered(cell.read)) cell.read = clock.now();
    });
  }

  void Write(size_t offset, size_t bytes, const TurnClock& clock) {
    ForEachCell(offset, bytes, [&](Cell& cell) {
      if (clock.IsUnordered(cell.written)) clock.ReportRace("write", cell.written, "write");
      if (clock.IsUnordered(cell.read)) clock.ReportRace("write", cell.read, "read");
      cell.written = clock.now();
    });
  }

 private:
  struct Cell {
    Turn written = 0;
    Turn read = 0;
  };

  template <class Visit>
  void ForEachCell(size_t offset, size_t bytes, const Visit& visit) {
    while ((bytes >> cell_shift_) == 0) SplitCells();
    Cell* cell = &cells_[offset >> cell_shift_];
    for (size_t left = bytes >> cell_shift_; left > 0; --left) visit(*cell++);
  }

  void SplitCells();

  int cell_shift_ = 3;  // A cell has 2 to this power bytes.
  std::vector<Cell> cells_;
};

}  // namespace omegabound::ptx
