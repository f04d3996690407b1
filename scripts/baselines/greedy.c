// Simulates the greedy policy on Table 3.1's items.
// Usage: greedy CAPACITY RUNS. Reports the mean return.
#include <math.h>
#include <stdint.h>
#include <stdlib.h>

#include "table31.h"
#include "timing.h"

static int capacity, runs;

// SplitMix64, as a uniform on (0, 1].
static inline double uniform(uint64_t *state) {
    uint64_t x = *state += 0x9e3779b97f4a7c15;
    x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
    x = (x ^ x >> 27) * 0x94d049bb133111eb;
    return (double)(((x ^ x >> 31) >> 11) + 1) * 0x1p-53;
}

static double simulate(void) {
    double scale[TYPES], total = 0;
    double (*critical)[TYPES] = malloc((capacity + 1) * sizeof *critical);
    for (int i = 0; i < TYPES; i++) {
        double gain = 0, miss = 1;
        scale[i] = 1 / log1p(-P[i]);
        critical[0][i] = -1;
        for (int r = 1; r <= capacity; r++) {
            gain += UNIT_VALUE[i] * r * P[i] * miss;
            miss *= 1 - P[i];
            critical[r][i] = gain / miss * (1 + 1e-12);
        }
    }
    uint64_t state = 1;
    for (int run = 0; run < runs; run++) {
        int held = 0;
        for (int remaining = capacity; remaining >= 0;) {
            int i = TYPES - 1;
            while (i >= 0 && held > critical[remaining][i]) i--;
            if (i < 0) {
                total += held;
                break;
            }
            int weight = 1 + (int)(log(uniform(&state)) * scale[i]);
            remaining -= weight;
            held += UNIT_VALUE[i] * weight;
        }
    }
    free(critical);
    return total / runs;
}

int main(int argc, char **argv) {
    if (argc != 3) return 2;
    capacity = atoi(argv[1]);
    runs = atoi(argv[2]);
    report(simulate);
}
