// The items of Table 3.1, and a clock.
#include <time.h>

enum { TYPES = 3 };
static const int UNIT_VALUE[TYPES] = {2, 3, 4};
static const double P[TYPES] = {0.8, 0.6, 0.4};

static double now(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return t.tv_sec + 1e-9 * t.tv_nsec;
}
