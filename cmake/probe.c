// Compiled and never run: target.cmake reads from the object what the compiler builds for.
#if __STDC_HOSTED__ && defined(__linux__)
#include <stdint.h>  // For __GLIBC__.
#endif

#if defined(__x86_64__) || (defined(_M_X64) && !defined(_M_ARM64EC))
#define ARCH "x86_64"
#define PROCESSOR "x86_64"
#elif defined(__i386__) || defined(_M_IX86)
#define ARCH "x86"
#define PROCESSOR "i686"
#elif defined(__aarch64__) || defined(_M_ARM64)
#define ARCH "aarch64"
#define PROCESSOR "aarch64"
#elif defined(__arm__)
#define ARCH "arm"
#if defined(__ARM_ARCH_6M__)
#define PROCESSOR "thumbv6m"
#elif defined(__ARM_ARCH_7M__)
#define PROCESSOR "thumbv7m"
#elif defined(__ARM_ARCH_7EM__)
#define PROCESSOR "thumbv7em"
#elif defined(__ARM_ARCH_8M_BASE__)
#define PROCESSOR "thumbv8m_base"
#elif defined(__ARM_ARCH_8M_MAIN__) || defined(__ARM_ARCH_8_1M_MAIN__)
#define PROCESSOR "thumbv8m_main"
#elif defined(__ARM_ARCH_7A__)
#define PROCESSOR "armv7"
#endif
#elif defined(__riscv) && __riscv_xlen == 32
#define ARCH "riscv32"
#if defined(__riscv_mul) && defined(__riscv_compressed) && defined(__riscv_float_abi_soft)
#if defined(__riscv_atomic)
#define PROCESSOR "riscv32imac"
#else
#define PROCESSOR "riscv32imc"
#endif
#endif
#elif defined(__riscv)
#define ARCH "riscv64"
#if defined(__riscv_float_abi_double)
#define PROCESSOR "riscv64gc"
#endif
#else
#define ARCH "other"
#endif
#if !defined(PROCESSOR)
#define PROCESSOR "other"
#endif

#if defined(_WIN32) && defined(_MSC_VER)
#define SYSTEM "windows msvc"
#elif defined(_WIN32)
#define SYSTEM "windows gnu"
#elif defined(__ANDROID__)
#define SYSTEM "android other"
#elif defined(__linux__) && defined(__GLIBC__) && !defined(__UCLIBC__)
#define SYSTEM "linux gnu"
#elif defined(__linux__) && __STDC_HOSTED__ && !defined(__UCLIBC__)
#define SYSTEM "linux musl"
#elif defined(__linux__)
#define SYSTEM "linux other"
#elif defined(__ENVIRONMENT_MAC_OS_X_VERSION_MIN_REQUIRED__)
#define SYSTEM "macos other"
#else
#define SYSTEM "other other"
#endif

#if defined(__ARM_PCS_VFP)
#define FLOAT "hard"
#else
#define FLOAT "soft"
#endif

extern const char shoptune_probe[];
const char shoptune_probe[] = "shoptune is for " ARCH " " SYSTEM " " FLOAT " " PROCESSOR ".";
