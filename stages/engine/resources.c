#include "stages/engine/resources.h"

#include <omp.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

#include "stages/model/random.h"
#include "storage/io.h"

#define THREAD_MEMORY (4 * MEBIBYTE)
#define CGROUPS "/sys/fs/cgroup"

// 0 stands for no limit throughout.
static uint64_t tighter(uint64_t a, uint64_t b) {
    return a == 0 || (b != 0 && b < a) ? b : a;
}

static uint64_t leading_number(const char *text) {
    return text != NULL && *text >= '0' && *text <= '9' ? strtoull(text, NULL, 10) : 0;
}

// The number in word 0 or 1 of a file.
static uint64_t number_in(const char *folder, const char *name, bool second) {
    char line[64] = "";
    FILE *file = fopen(path_in(folder, "%s", name).text, "re");
    if (file == NULL) {
        return 0;
    }
    const char *text = fgets(line, sizeof line, file);
    (void)fclose(file);
    const char *space = strchr(line, ' ');
    return leading_number(!second ? text : (space == NULL ? NULL : space + 1));
}

static uint64_t memory_limit_at(const char *folder) {
    return tighter(number_in(folder, "memory.max", false),
                   number_in(folder, "memory.limit_in_bytes", false));
}

static uint64_t core_limit_at(const char *folder) {
    const uint64_t quota =
        tighter(number_in(folder, "cpu.max", false), number_in(folder, "cpu.cfs_quota_us", false));
    const uint64_t period =
        tighter(number_in(folder, "cpu.max", true), number_in(folder, "cpu.cfs_period_us", false));
    return period == 0 ? 0 : (quota + period - 1) / period;
}

// The tightest limit in any control group of this process, or above one.
static uint64_t cgroup_limit(uint64_t (*limit_at)(const char *folder)) {
    FILE *groups = fopen("/proc/self/cgroup", "re");
    if (groups == NULL) {
        return 0;
    }
    uint64_t limit = 0;
    char line[1024];
    while (fgets(line, sizeof line, groups) != NULL) {
        // A line is number:controllers:path, with no controllers in version 2.
        char *rest = line;
        (void)strsep(&rest, ":");
        const char *controllers = strsep(&rest, ":");
        const char *group = strsep(&rest, "\n");
        if (group == NULL) {
            continue;
        }
        file_path folder = path_in(CGROUPS, "%s%s", controllers, group);
        for (char *end = strchr(folder.text, '\0'); end >= folder.text + strlen(CGROUPS);
             end = strrchr(folder.text, '/')) {
            *end = '\0';
            limit = tighter(limit, limit_at(folder.text));
        }
    }
    (void)fclose(groups);
    return limit;
}

static uint64_t default_threads(void) {
    uint64_t threads = leading_number(getenv("OMP_NUM_THREADS"));
    threads = threads != 0 ? threads : leading_number(getenv("SLURM_CPUS_PER_TASK"));
    return threads != 0 ? threads
                        : tighter((uint64_t)omp_get_num_procs(), cgroup_limit(core_limit_at));
}

static uint64_t usable_memory(void) {
    uint64_t memory = (uint64_t)sysconf(_SC_PHYS_PAGES) * (uint64_t)sysconf(_SC_PAGESIZE);
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0) {
        memory = tighter(memory, limit.rlim_cur);
    }
    if (getrlimit(RLIMIT_DATA, &limit) == 0) {
        memory = tighter(memory, limit.rlim_cur);
    }
    const uint64_t cores = tighter(leading_number(getenv("SLURM_CPUS_PER_TASK")),
                                   leading_number(getenv("SLURM_CPUS_ON_NODE")));
    memory = tighter(memory, leading_number(getenv("SLURM_MEM_PER_NODE")) * MEBIBYTE);
    memory = tighter(memory, leading_number(getenv("SLURM_MEM_PER_CPU")) * MEBIBYTE * cores);
    return tighter(memory, cgroup_limit(memory_limit_at));
}

youden_work work_settled(const youden_work *work) {
    youden_work settled = work != NULL ? *work : (youden_work){0};
    if (settled.memory == 0) {
        settled.memory = usable_memory() / 2;
    }
    if (settled.memory < LEAST_MEMORY) {
        settled.memory = LEAST_MEMORY;
    }
    const uint64_t asked = settled.threads != 0 ? settled.threads : default_threads();
    settled.threads =
        (uint32_t)tighter(tighter(asked, MOST_THREADS), settled.memory / THREAD_MEMORY);
    return settled;
}

void threads_release(void) {
    (void)omp_pause_resource_all(omp_pause_soft);
}

double clock_seconds(void) {
    struct timespec now = {0};
    (void)clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

uint64_t unique_number(void) {
    static atomic_uint_fast64_t calls;
    uint64_t number;
    if (getrandom(&number, sizeof number, GRND_NONBLOCK) == (ssize_t)sizeof number) {
        return number;
    }
    struct timespec now = {0};
    (void)clock_gettime(CLOCK_REALTIME, &now);
    number = scramble((uint64_t)now.tv_sec << 30 | (uint64_t)now.tv_nsec);
    return scramble(number + ((uint64_t)getpid() << 32) + atomic_fetch_add(&calls, 1));
}
