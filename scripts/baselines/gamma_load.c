// Simulates a broken knapsack whose items have gamma weights, each of a shape of at least 1.
// It uses SplitMix64, a ziggurat of 256 layers for normals, and the gamma method of Marsaglia and Tsang as published.
// Usage: gamma_load CAPACITY RUNS, with a line "VALUE SHAPE SCALE" for each item on standard input. Reports the mean return.
#include <math.h>
#include <stdint.h>
#include <stdlib.h>

#include "timing.h"

enum { LAYERS = 256, MAX_ITEMS = 1000 };
static const double TAIL = 3.6541528853610088;

static double edge[LAYERS + 1], height[LAYERS + 1];
static struct item { double d, c, scale; } items[MAX_ITEMS];
static int count, runs;
static double capacity, worth;

static inline uint64_t word(uint64_t *state) {
    uint64_t x = *state += 0x9e3779b97f4a7c15;
    x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
    x = (x ^ x >> 27) * 0x94d049bb133111eb;
    return x ^ x >> 31;
}

// On (0, 1].
static inline double uniform(uint64_t *state) { return (double)(int64_t)((word(state) >> 11) + 1) * 0x1p-53; }

static void stackLayers(void) {
    height[1] = exp(-TAIL * TAIL / 2);
    double area = TAIL * height[1] + sqrt(M_PI / 2) * erfc(TAIL / M_SQRT2);
    edge[0] = area / height[1];
    edge[1] = TAIL;
    for (int i = 2; i < LAYERS; i++) {
        height[i] = height[i - 1] + area / edge[i - 1];
        edge[i] = sqrt(-2 * log(height[i]));
    }
    height[LAYERS] = 1;
}

static inline double normal(uint64_t *state) {
    for (;;) {
        uint64_t bits = word(state);
        int i = bits % LAYERS;
        double x = (double)((int64_t)bits >> 11) * 0x1p-52 * edge[i];
        if (__builtin_expect(fabs(x) < edge[i + 1], 1)) return x;
        if (i == 0) {
            double excess;
            do excess = -log(uniform(state)) / TAIL;
            while (-2 * log(uniform(state)) <= excess * excess);
            return copysign(TAIL + excess, x);
        }
        if (height[i] + uniform(state) * (height[i + 1] - height[i]) < exp(-x * x / 2)) return x;
    }
}

static inline double weight(const struct item *item, uint64_t *state) {
    for (;;) {
        double x = normal(state);
        double v = 1 + item->c * x;
        if (v <= 0) continue;
        v = v * v * v;
        double u = uniform(state);
        if (u < 1 - 0.0331 * (x * x) * (x * x) || log(u) < x * x / 2 + item->d * (1 - v + log(v))) return item->d * item->scale * v;
    }
}

static double simulate(void) {
    uint64_t state = 1;
    int fits = 0;
    for (int run = 0; run < runs; run++) {
        double total = 0;
        for (int i = 0; i < count; i++) total += weight(&items[i], &state);
        fits += total <= capacity;
    }
    return worth * fits / runs;
}

int main(int argc, char **argv) {
    if (argc != 3) return 2;
    capacity = atof(argv[1]);
    runs = atoi(argv[2]);
    double value, shape, scale;
    while (scanf("%lf %lf %lf", &value, &shape, &scale) == 3) {
        if (count == MAX_ITEMS || shape < 1) return 2;
        double d = shape - 1.0 / 3;
        items[count++] = (struct item){d, 1 / sqrt(9 * d), scale};
        worth += value;
    }
    stackLayers();
    report(simulate);
}
