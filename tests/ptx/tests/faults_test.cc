// Each kind of fault is caught, and the nearest correct kernel passes.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "tests/ptx/tests/small_kernel.h"

namespace omegabound::ptx {
namespace {

using testing::HasSubstr;

constexpr Grid kTwoThreads = {1, 2};
constexpr Grid kTwoBlocks = {2, 1};

std::string FaultOf(const std::string& lines, Grid grid = {}) {
  return SmallKernel().FaultOf(lines, grid);
}

TEST(PtxRaces, ThreadsMayNotWriteOneWord) {
  EXPECT_THAT(FaultOf("st.global.u64 [%array], 1;", kTwoThreads),
              HasSubstr("a write meets a write by thread 0 of the same block, in thread 1"));
  EXPECT_EQ(FaultOf("st.global.u64 [%own], 1;", kTwoThreads), "");
}

TEST(PtxRaces, AReadAndAWriteNeedABarrierWhicheverThreadWrites) {
  const std::string read = "ld.global.u64 %d0, [%array];";
  for (const std::string writer : {"0", "1", "2"}) {
    const std::string write = "setp.eq.u32 %p0, %index, " + writer + "; @%p0 st.u64 [%array], 1;";
    for (const auto& [first, second] : {std::pair(read, write), std::pair(write, read)}) {
      EXPECT_THAT(FaultOf(first + second, {1, 3}), HasSubstr("data race"));
      EXPECT_EQ(FaultOf(std::string(first).append("bar.sync 0;").append(second), {1, 3}), "");
    }
  }
}

TEST(PtxRaces, ABarrierDoesNotOrderBlocks) {
  EXPECT_THAT(FaultOf("bar.sync 0; st.global.u64 [%array], 1; bar.sync 0;", kTwoBlocks),
              HasSubstr("a write meets a write by another block"));
  EXPECT_THAT(FaultOf(R"(ld.global.u64 %d0, [%array];
                         bar.sync 0;
                         setp.eq.u32 %p0, %ctaid.x, 1;
                         @%p0 st.global.u64 [%array], 1;)",
                      kTwoBlocks),
              HasSubstr("a write meets a read by another block"));
}

TEST(PtxRaces, LaunchesAreOrdered) {
  SmallKernel kernel;
  EXPECT_EQ(kernel.FaultOf("st.global.u64 [%own], 1;", kTwoThreads), "");
  EXPECT_EQ(kernel.FaultOf("ld.global.u64 %d0, [%array];", {2, 2}), "");
  EXPECT_EQ(kernel.FaultOf("st.global.u64 [%own], 2;", kTwoThreads), "");
}

TEST(PtxRaces, AreFoundToTheByte) {
  const std::string own_byte = "cvt.u64.u32 %d0, %index; add.s64 %d0, %d0, %array;";
  EXPECT_EQ(FaultOf(own_byte + "st.global.u8 [%d0], 1;", {1, 16}), "");
  const std::string word_then_byte = R"(setp.eq.u32 %p0, %index, 0;
                                        @%p0 st.global.u64 [%array], 1;
                                        @!%p0 ld.global.u8 %r0, )";
  EXPECT_THAT(FaultOf(word_then_byte + "[%array+7];", kTwoThreads), HasSubstr("data race"));
  EXPECT_EQ(FaultOf(word_then_byte + "[%array+8];", kTwoThreads), "");
  EXPECT_THAT(FaultOf(R"(setp.eq.u32 %p0, %index, 0;
                         @%p0 st.global.u8 [%array+7], 1;
                         @!%p0 ld.global.u64 %d0, [%array];)",
                      kTwoThreads),
              HasSubstr("data race"));
}

TEST(PtxAccesses, MustBeInsideAnAllocation) {
  SmallKernel kernel;
  kernel.memory().Allocate(1024);  // A neighbour must not hide a stray access.
  EXPECT_EQ(kernel.FaultOf("ld.global.u64 %d0, [%array+120];"), "");
  for (const char* stray : {"ld.global.u8 %r0, [%array+128];", "st.global.u64 [%array+128], 1;",
                            "ld.global.u64 %d0, [%array+-8];", "ld.u64 %d0, [0];"}) {
    EXPECT_THAT(kernel.FaultOf(stray), HasSubstr("stray access")) << stray;
  }
  EXPECT_THROW(kernel.memory().ForHost(kernel.array(), 129), Fault);
}

TEST(PtxAccesses, MustBeAligned) {
  EXPECT_THAT(FaultOf("ld.global.u64 %d0, [%array+4];"), HasSubstr("misaligned"));
  EXPECT_THAT(FaultOf("ld.global.v2.u64 {%d0, %d1}, [%array+8];"), HasSubstr("misaligned"));
  EXPECT_EQ(FaultOf("ld.global.v2.u64 {%d0, %d1}, [%array+16];"), "");
}

TEST(PtxAccesses, FreedMemoryStaysOutOfBounds) {
  SmallKernel kernel;
  EXPECT_THROW(kernel.memory().Free(kernel.array() + 8), Fault);
  kernel.memory().Free(kernel.array());
  kernel.memory().Allocate(128);
  EXPECT_EQ(kernel.memory().bytes_in_use(), 128U);
  EXPECT_THAT(kernel.FaultOf("ld.global.u64 %d0, [%array];"), HasSubstr("freed"));
  EXPECT_THROW(kernel.memory().Free(kernel.array()), Fault);
}

TEST(PtxAccesses, LocalsAndParametersHaveBoundsToo) {
  const std::string local = ".local .align 8 .b8 depot[16];";
  EXPECT_EQ(FaultOf(local + "st.local.u64 [depot+8], 1;"), "");
  EXPECT_THAT(FaultOf(local + "st.local.u64 [depot+16], 1;"), HasSubstr("stray access"));
  EXPECT_THAT(FaultOf(local + "st.global.u64 [depot], 1;"), HasSubstr("stray access"));
  EXPECT_THAT(FaultOf("ld.param.u32 %r0, [array+8];"), HasSubstr("stray access"));
  EXPECT_THAT(FaultOf("st.u32 [array], 1;"), HasSubstr("stray access"));
}

TEST(PtxBarriers, AllThreadsOfABlockMustReachTheSameOne) {
  for (const char* lines : {"@%p0 bar.sync 0;", "@!%p0 bar.sync 0;", "@%p0 ret; bar.sync 0;",
                            "@%p0 bar.sync 0; @!%p0 bar.sync 0;"}) {
    EXPECT_THAT(FaultOf(std::string("setp.eq.u32 %p0, %index, 0;") + lines, kTwoThreads),
                HasSubstr("divergent barrier"));
    EXPECT_EQ(FaultOf(std::string("setp.eq.u32 %p0, %ctaid.x, 0;") + lines, {2, 2}), "");
  }
  EXPECT_EQ(FaultOf("bar.sync 0; setp.eq.u32 %p0, %index, 0; @%p0 ret;", kTwoThreads), "");
}

TEST(PtxDecoding, WhatIsUnknownIsRefusedEvenIfNeverReached) {
  for (const char* unknown :
       {"atom.global.add.u32 %r0, [%array], 1;", "add.rz.f64 %d0, %d0, %d0;",
        "ld.shared.u32 %r0, [%array];", "ld.volatile.global.u32 %r0, [%array];",
        "ld.global.f16 %r0, [%array];", "mov.u32 %r0, %laneid;", "mov.u32 %r0, %tid.y;",
        ".shared .b8 common[8];", "bra nowhere;"}) {
    EXPECT_THAT(FaultOf(std::string("ret;") + unknown), HasSubstr("unknown")) << unknown;
  }
  EXPECT_THAT(FaultOf("add.s32 %r0, %r1;"), HasSubstr("number of operands"));
  EXPECT_THAT(FaultOf("bar.sync 0, 32;"), HasSubstr("number of operands"));
  EXPECT_THAT(FaultOf("mov.u32 1, 2;"), HasSubstr("cannot be written"));
  EXPECT_THROW(Parse(".func helper() { ret; }"), Fault);
  EXPECT_THROW(Parse(".entry cut() { ret;"), Fault);
}

TEST(PtxLaunches, AGridThatAGpuWouldRefuseIsRefused) {
  for (const Grid grid : {Grid{0, 1}, Grid{1, 0}, Grid{1, 17}}) {
    EXPECT_THAT(FaultOf("", grid), HasSubstr("cannot launch"));
  }
  EXPECT_EQ(FaultOf("", {1, 16}), "");
}

TEST(PtxArithmetic, ADivisionWithNoResultIsAFault) {
  EXPECT_THAT(FaultOf("rem.u32 %r0, 1, 0;"), HasSubstr("by zero"));
  EXPECT_THAT(FaultOf("div.s32 %r0, -2147483648, -1;"), HasSubstr("overflows"));
}

}  // namespace
}  // namespace omegabound::ptx
