// What correct kernels compute and count. The expected values are worked out by hand.
#include <gtest/gtest.h>

#include <cmath>

#include "tests/ptx/tests/small_kernel.h"

namespace omegabound::ptx {
namespace {

// In PTX's spelling.
const std::string kNan = "0d7FF8000000000000";
const std::string kOne = "0d3FF0000000000000";
const std::string kMinusTwoAndAHalf = "0dC004000000000000";

template <class T>
T ResultOf(const std::string& opcode, const std::string& sources) {
  SmallKernel kernel;
  kernel.Run(opcode + " %result, " + sources + "; st.global.u64 [%array], %result;");
  return FromBits<T>(kernel.Word(0));
}

TEST(PtxArithmetic, IntegersWrapAndKeepTheirSigns) {
  EXPECT_EQ(ResultOf<int32_t>("add.s32", "2147483647, 1"), INT32_MIN);
  EXPECT_EQ(ResultOf<int32_t>("mad.lo.s32", "65536, 65537, -1"), 65535);
  EXPECT_EQ(ResultOf<int64_t>("mul.wide.s32", "-1, 8"), -8);
  EXPECT_EQ(ResultOf<int64_t>("mul.wide.u32", "-1, 8"), 0x7fffffff8);
  EXPECT_EQ(ResultOf<int32_t>("mul.hi.s32", "-1, 8"), -1);
  EXPECT_EQ(ResultOf<int64_t>("mul.hi.u64", "-1, 8"), 7);
  EXPECT_EQ(ResultOf<int32_t>("div.s32", "-7, 2"), -3);
  EXPECT_EQ(ResultOf<int32_t>("rem.s32", "-7, 2"), -1);
  EXPECT_EQ(ResultOf<int32_t>("abs.s32", "-7"), 7);
  EXPECT_EQ(ResultOf<int32_t>("min.s32", "-1, 1"), -1);
  EXPECT_EQ(ResultOf<int32_t>("min.u32", "-1, 1"), 1);
  EXPECT_TRUE(ResultOf<bool>("setp.lt.s32", "-1, 1"));
  EXPECT_FALSE(ResultOf<bool>("setp.lo.u32", "-1, 1"));
}

TEST(PtxArithmetic, ShiftsAndFieldsMayPassTheWidth) {
  EXPECT_EQ(ResultOf<int32_t>("shl.b32", "1, 32"), 0);
  EXPECT_EQ(ResultOf<int64_t>("shl.b64", "1, 64"), 0);
  EXPECT_EQ(ResultOf<int32_t>("shr.s32", "-8, 40"), -1);
  EXPECT_EQ(ResultOf<int32_t>("shr.u32", "-8, 28"), 15);
  EXPECT_EQ(ResultOf<int32_t>("shr.u32", "-8, 32"), 0);
  EXPECT_EQ(ResultOf<int32_t>("bfe.u32", "0x1e0, 4, 4"), 14);
  EXPECT_EQ(ResultOf<int32_t>("bfe.s32", "0x1e0, 4, 4"), -2);
  EXPECT_EQ(ResultOf<int32_t>("bfe.s32", "0x80000000, 30, 8"), -2);
  EXPECT_EQ(ResultOf<int32_t>("bfi.b32", "0x1a, 0xfff, 4, 4"), 0xfaf);
  EXPECT_EQ(ResultOf<uint32_t>("prmt.b32", "0x33221180, 0x77665544, 0x8071"), 0xff807711);
  EXPECT_EQ(ResultOf<int32_t>("clz.b64", "1"), 63);
}

TEST(PtxArithmetic, AFusedProductIsRoundedOnce) {
  // (1 + e)(1 - e) - 1 = -e^2, where e is 2^-52.
  EXPECT_EQ(
      ResultOf<double>("fma.rn.f64", "0d3FF0000000000001, 0d3FEFFFFFFFFFFFFE, 0dBFF0000000000000"),
      -0x1p-104);
}

TEST(PtxArithmetic, NansAndZeros) {
  EXPECT_EQ(ResultOf<double>("max.f64", kNan + ", " + kOne), 1);
  EXPECT_EQ(ResultOf<double>("min.f64", kOne + ", " + kNan), 1);
  EXPECT_TRUE(std::signbit(ResultOf<double>("min.f64", "0d0000000000000000, 0d8000000000000000")));
  const std::string sources = kNan + ", " + kOne;
  for (const std::string relation : {"eq", "ne", "lt", "le", "gt", "ge"}) {
    EXPECT_FALSE(ResultOf<bool>("setp." + relation + ".f64", sources)) << relation;
    EXPECT_TRUE(ResultOf<bool>("setp." + relation + "u.f64", sources)) << relation;
  }
}

TEST(PtxArithmetic, ARoughReciprocalHasOnlyItsUpperHalf) {
  EXPECT_EQ(ResultOf<Bits>("rcp.approx.ftz.f64", "0d4008000000000000"), 0x3FD5555500000000U);
}

TEST(PtxArithmetic, ConversionsRoundExtendAndClamp) {
  EXPECT_EQ(ResultOf<int32_t>("cvt.rni.s32.f64", kMinusTwoAndAHalf), -2);
  EXPECT_EQ(ResultOf<int32_t>("cvt.rmi.s32.f64", kMinusTwoAndAHalf), -3);
  EXPECT_EQ(ResultOf<int32_t>("cvt.rzi.u32.f64", kMinusTwoAndAHalf), 0);
  EXPECT_EQ(ResultOf<int32_t>("cvt.rzi.s32.f64", "0d7FF0000000000000"), INT32_MAX);
  EXPECT_EQ(ResultOf<float>("cvt.rn.f32.f64", kMinusTwoAndAHalf), -2.5F);
  EXPECT_EQ(ResultOf<double>("cvt.rn.f64.u32", "-1"), 4294967295.0);
  EXPECT_EQ(ResultOf<int64_t>("cvt.s64.s32", "0xffffffff"), -1);
  EXPECT_EQ(ResultOf<int64_t>("cvt.u64.u32", "-1"), 0xffffffff);
}

TEST(PtxData, VectorsHalvesAndSignedBytesGoThroughMemory) {
  SmallKernel kernel;
  kernel.Run(R"(mov.b64 {%r0, %r1}, 0x1000000fe;
                st.global.v2.u32 [%array], {%r1, %r0};
                ld.global.nc.v2.u32 {%r2, %r3}, [%array];
                mov.b64 %d0, {%r3, %r2};
                ld.global.s8 %d1, [%array+4];
                st.global.v2.u64 [%array+16], {%d0, %d1};)");
  EXPECT_EQ(kernel.Word(0), 0xfe00000001U);
  EXPECT_TRUE(std::isnan(FromBits<double>(kernel.Word(1))));  // It was never written.
  EXPECT_EQ(kernel.Word(2), 0x1000000feU);
  EXPECT_EQ(FromBits<int64_t>(kernel.Word(3)), -2);
}

TEST(PtxData, EachThreadKeepsItsRegistersAndLocalsOverABarrier) {
  SmallKernel kernel;
  kernel.Run(R"(.local .align 4 .b8 depot[4];
                st.local.u32 [depot], %index;
                bar.sync 0;
                cvta.local.u64 %d0, depot;
                ld.u32 %r0, [%d0];
                mad.wide.u32 %d1, %r0, %ntid.x, 100;
                st.global.u64 [%own], %d1;)",
             {1, 4});
  for (size_t thread = 0; thread < 4; ++thread) EXPECT_EQ(kernel.Word(thread), 100 + 4 * thread);
}

TEST(PtxCounts, TheSerialPathSumsTheSlowestThreadsOfTheSlowestBlock) {
  // Each loop has 3 instructions. In block b, thread 0 goes round the first once and the second 5
  // times, and thread 1 goes round the first 2 + b times and the second once.
  const LaunchCounts counts = SmallKernel().Run(R"(
        mad.lo.s32 %r0, %index, %ctaid.x, %index;
      first:
        sub.s32 %r0, %r0, 1; setp.ge.s32 %p0, %r0, 0; @%p0 bra first;
        bar.sync 0;
        mad.lo.s32 %r0, %index, -4, 4;
      second:
        sub.s32 %r0, %r0, 1; setp.lt.s32 %p0, %r0, 0; @!%p0 bra second;)",
                                                {2, 2});
  const uint64_t outside_loops = SmallKernel::kOpeningInstructions + 4;  // With the exit.
  EXPECT_EQ(counts.serial_path, outside_loops + 3 * (3 + 5));
  EXPECT_EQ(counts.instructions, 4 * outside_loops + 3 * ((1 + 5) + (2 + 1) + (1 + 5) + (3 + 1)));
}

}  // namespace
}  // namespace omegabound::ptx
