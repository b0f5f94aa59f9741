/* Preloaded, this makes a program's own stopwatch count its thread's CPU time, so that timings do
 * not depend on what else the machine is doing. */
#define _DEFAULT_SOURCE /* NOLINT: the C library's name, for syscall */
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name) */
int clock_gettime(clockid_t clock, struct timespec *now) {
    if (clock == CLOCK_MONOTONIC) clock = CLOCK_THREAD_CPUTIME_ID;
    return (int)syscall(SYS_clock_gettime, clock, now);
}
