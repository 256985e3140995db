#pragma once

// Compiles a function a second time for AVX2, and lets the loader choose. There is no fused
// multiply-add in either, so they give the same numbers, unless a loop has a floating-point
// `reduction`: never mark such a function. The loader chooses before a sanitizer has started.
#if defined(__x86_64__) && !defined(__clang__) && !defined(BORESIGHT_SANITIZED)
#define BORESIGHT_WIDE_LOOPS [[gnu::flatten, gnu::target_clones("avx2", "default")]]
#else
#define BORESIGHT_WIDE_LOOPS [[gnu::flatten]]
#endif
