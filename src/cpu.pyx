"""Which vector instructions this processor and operating system can run."""

cdef extern from *:
    """
    #if defined(_MSC_VER) && defined(_M_X64)
    #include <intrin.h>
    static int vector_level(void) {
        int info[4];
        unsigned long long saved;
        __cpuid(info, 0);
        if (info[0] < 7) return 0;
        __cpuid(info, 1);
        if (!(info[2] & (1 << 27))) return 0;  /* the system saves no vector registers */
        saved = _xgetbv(0);
        __cpuidex(info, 7, 0);
        if ((saved & 0x06) != 0x06 || !(info[1] & (1 << 5))) return 0;
        /* /arch:AVX512 may use the F, DQ, CD, BW and VL sets. */
        return (saved & 0xE6) == 0xE6 && (info[1] & 0xD0030000u) == 0xD0030000u ? 2 : 1;
    }
    #elif defined(__x86_64__)
    static int vector_level(void) {
        __builtin_cpu_init();
        if (!__builtin_cpu_supports("avx2")) return 0;
        return __builtin_cpu_supports("avx512f") ? 2 : 1;
    }
    #else
    static int vector_level(void) { return 0; }
    #endif
    """
    int vector_level()


def instruction_sets():
    """Return the usable instruction sets, slowest first."""
    return ("baseline", "avx2", "avx512")[:vector_level() + 1]
