// The verifier's distance from its limit: the logarithms that a certificate needs, times the cost
// of one. The linker sends the verifier's one call into MPFR for each of them through here.
#include <mpfr.h>

#include <iostream>

#include "common/io/json_writer.h"
#include "common/work/stopwatch.h"
#include "common/work/threads.h"
#include "verifier/logarithm.h"
#include "verifier/verify.h"

namespace {

int64_t logarithms = 0;

}  // namespace

extern "C" {
int __real_mpfr_log1p(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding);
int __wrap_mpfr_log1p(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding) {
  ++logarithms;
  return __real_mpfr_log1p(result, x, rounding);
}
}

int main(int argc, char** argv) {
  using namespace omegabound;
  constexpr int kSamples = 100'000;
  if (argc != 2) return 2;
  const ThreadLimit one_thread(1);
  const Stopwatch whole;
  verifier::Verify(Input::Open(argv[1]));
  JsonObject json;
  json.AddNumber("seconds", whole.Seconds()).AddNumber("logarithms", logarithms);
  gmp_randclass random(gmp_randinit_default);
  std::vector<Integer> samples(kSamples);
  for (Integer& sample : samples) sample = random.get_z_bits(100) + 1;
  const Stopwatch alone;
  for (const Integer& sample : samples) verifier::Log2<verifier::Side::kLower>(sample);
  std::cout << json.AddNumber("each", alone.Seconds() / kSamples).Text() << "\n";
}
