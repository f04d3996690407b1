// Times a baseline as scripts/compare times skp.
#include <stdio.h>
#include <time.h>

static double cpuSeconds(void) {
    struct timespec t;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &t);
    return t.tv_sec + 1e-9 * t.tv_nsec;
}

// report doubles a batch of calls until it takes half a second, and prints the answer and the CPU seconds of one call.
static void report(double (*solve)(void)) {
    double (*volatile opaque)(void) = solve; // so that the compiler cannot merge the calls
    for (long calls = 1;; calls *= 2) {
        double answer = 0;
        double start = cpuSeconds();
        for (long i = 0; i < calls; i++) answer = opaque();
        double seconds = cpuSeconds() - start;
        if (seconds >= 0.5) {
            printf("{\"answer\": %.17g, \"seconds\": %g}\n", answer, seconds / calls);
            return;
        }
    }
}
