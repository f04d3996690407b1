// Table 3.1's dynamic program over all reachable states, a row at a time.
// Usage: dp CAPACITY. Reports the optimum.
#include <stdlib.h>

#include "table31.h"
#include "timing.h"

// Row r holds the values from 2(capacity - r) to 4(capacity - r), so an insert moves UNIT_VALUE - 2 columns.
static void advance(int n, int lowest, const double *restrict v, const double *restrict q, double *restrict nextV, double *restrict nextQ, int stride) {
    for (int c = 0; c < n; c++) {
        double best = lowest + c;
        for (int i = 0; i < TYPES; i++) {
            int from = c + UNIT_VALUE[i] - 2;
            double insert = P[i] * v[from] + (1 - P[i]) * q[i * stride + from];
            nextQ[i * stride + c] = insert;
            best = insert > best ? insert : best;
        }
        nextV[c] = best;
    }
}

static double solve(int capacity) {
    int stride = 2 * capacity + 8;
    double *memory = calloc(2 * (TYPES + 1) * (size_t)stride, sizeof(double));
    double *row = memory, *next = memory + (TYPES + 1) * stride;
    for (int c = 0; c <= 2 * capacity; c++) row[c] = 2 * capacity + c;
    for (int used = capacity - 1; used >= 0; used--) {
        advance(2 * used + 1, 2 * used, row, row + stride, next, next + stride, stride);
        double *spare = row;
        row = next, next = spare;
    }
    double value = row[0];
    free(memory);
    return value;
}

static int givenCapacity;

static double solveGiven(void) { return solve(givenCapacity); }

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    givenCapacity = atoi(argv[1]);
    report(solveGiven);
}
