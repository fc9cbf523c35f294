#pragma once

#ifdef __SSE__
#include <xmmintrin.h>
#endif

/// Marks a loop that must vectorize. A test holds each use against the compiler's report.
#define INGOT_SIMD _Pragma("omp simd")

namespace ingot {

// std::min and std::max return references, which can keep a loop from vectorizing.
template <class T>
constexpr T lesser(T a, T b) {
  return a < b ? a : b;
}

template <class T>
constexpr T greater(T a, T b) {
  return a > b ? a : b;
}

/// While one exists, numbers too small for full precision count as zero. Corrections decay to them
/// far from their source, and x86 processors handle them many times more slowly.
class FlushDenormals {
#ifdef __SSE__
 public:
  FlushDenormals() : saved_(_mm_getcsr()) { _mm_setcsr(saved_ | flush_inputs_and_results); }
  ~FlushDenormals() { _mm_setcsr(saved_); }
  FlushDenormals(const FlushDenormals&) = delete;
  FlushDenormals& operator=(const FlushDenormals&) = delete;

 private:
  static constexpr unsigned flush_inputs_and_results = 0x8040;
  unsigned saved_;
#endif
};

}  // namespace ingot
