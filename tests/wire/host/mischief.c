/* Preloaded into the process under test, this changes what clock_gettime tells it.
 *
 * The file in MISCHIEF holds its orders, which the test can change at any time. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <time.h>
#include <unistd.h>

enum fate { SPARED, FAILS, HANGS };

static struct orders {
    /* Seconds that are added to the system clock. */
    _Atomic int64_t step;
    /* The name of a thread, and what becomes of its next call. */
    char victim[16];
    _Atomic int64_t fate;
} *orders;

static int (*real)(clockid_t, struct timespec *);

__attribute__((constructor)) static void start(void) {
    int file = open(getenv("MISCHIEF"), O_RDWR);
    orders = mmap(NULL, sizeof *orders, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    close(file);
    real = dlsym(RTLD_NEXT, "clock_gettime");
}

static enum fate take_fate(void) {
    char name[16];
    if (orders->fate == SPARED || prctl(PR_GET_NAME, name) != 0 || strcmp(name, orders->victim) != 0)
        return SPARED;
    return __atomic_exchange_n(&orders->fate, SPARED, __ATOMIC_SEQ_CST);
}

int clock_gettime(clockid_t clock, struct timespec *time) {
    enum fate fate = clock == CLOCK_MONOTONIC ? take_fate() : SPARED;
    while (fate == HANGS)
        pause();
    if (fate == FAILS) {
        errno = EINVAL;
        return -1;
    }
    int outcome = real(clock, time);
    if (clock == CLOCK_REALTIME || clock == CLOCK_REALTIME_COARSE)
        time->tv_sec += orders->step;
    return outcome;
}
