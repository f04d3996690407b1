// The recursion of adaptive-kept for single items with whole weights, over every set of items left
// and every room that the others can have left. The inner loops run along the room, so that the
// compiler vectorises them.
// Usage: kept CAPACITY, with a line "VALUE W1 W2 W3 W4" of equally likely weights for each item on
// standard input. Reports the optimum.
#include <stdlib.h>

#include "timing.h"

enum { MAX_ITEMS = 24, OUTCOMES = 4 };

static struct item { double value; int weight[OUTCOMES], lightest; } items[MAX_ITEMS];
static int count, stride;

// insert raises best to the value of inserting an item, where after is the value without it.
static void insert(const struct item *item, int rooms, const double *restrict after,
                   double *restrict sum, double *restrict best) {
    for (int r = 0; r < rooms; r++) sum[r] = 0;
    for (int k = 0; k < OUTCOMES; k++) {
        int w = item->weight[k];
        for (int r = w; r < rooms; r++) sum[r] += (item->value + after[r - w]) * (1.0 / OUTCOMES);
    }
    for (int r = 0; r < rooms; r++) best[r] = sum[r] > best[r] ? sum[r] : best[r];
}

static double solve(void) {
    size_t sets = (size_t)1 << count;
    double *value = calloc((sets + 1) * stride, sizeof(double));
    if (!value) exit(1);
    double *sum = value + sets * stride;
    for (size_t left = 1; left < sets; left++) {
        int rooms = stride;
        for (int i = 0; i < count; i++) rooms -= left >> i & 1 ? 0 : items[i].lightest;
        for (int i = 0; i < count && rooms > 0; i++) {
            const double *after = value + (left ^ (size_t)1 << i) * stride;
            if (left >> i & 1) insert(&items[i], rooms, after, sum, value + left * stride);
        }
    }
    double optimum = value[sets * stride - 1];
    free(value);
    return optimum;
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    stride = atoi(argv[1]) + 1;
    for (double value; scanf("%lf", &value) == 1; count++) {
        if (count == MAX_ITEMS) return 2;
        struct item *item = &items[count];
        item->value = value;
        for (int k = 0; k < OUTCOMES; k++) {
            if (scanf("%d", &item->weight[k]) != 1) return 2;
            if (k == 0 || item->weight[k] < item->lightest) item->lightest = item->weight[k];
        }
    }
    report(solve);
}
