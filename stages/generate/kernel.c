#include "stages/generate/kernel.h"

#include <stdlib.h>

#include "stages/generate/kernel_parts.h"
#include "storage/failure.h"

const kernel *kernel_named(const char *name) {
#if defined(__x86_64__)
    const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
                      __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt");
    const bool avx512 =
        avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
        __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl") &&
        __builtin_cpu_supports("avx512vbmi") && __builtin_cpu_supports("avx512vbmi2") &&
        __builtin_cpu_supports("avx512bitalg") && __builtin_cpu_supports("avx512vpopcntdq");
    if (avx512 && strcmp(name, avx512_kernel.name) == 0) {
        return &avx512_kernel;
    }
    if (avx2 && strcmp(name, avx2_kernel.name) == 0) {
        return &avx2_kernel;
    }
#endif
    return strcmp(name, portable_kernel.name) == 0 ? &portable_kernel : NULL;
}

youden_status kernel_choose(const kernel **out, youden_error *error) {
    const char *forced = getenv("YOUDEN_KERNEL");
    if (forced != NULL && *forced != '\0') {
        *out = kernel_named(forced);
        return *out != NULL ? YOUDEN_OK
                            : FAIL(error, YOUDEN_INVALID,
                                   "YOUDEN_KERNEL=%s is no kernel that this processor runs; the "
                                   "kernels are portable, avx2 and avx512",
                                   forced);
    }
    *out = kernel_named("avx512");
    *out = *out != NULL ? *out : kernel_named("avx2");
    *out = *out != NULL ? *out : &portable_kernel;
    return YOUDEN_OK;
}
