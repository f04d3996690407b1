// The recursion of the model "arrivals" for seats, a period at a time, keeping two rows of values.
// The input has the periods, the seats and the number of kinds of request. Each kind then has its
// seats, its value and its probability in each period. Reports the optimum.
#include <stdlib.h>

#include "timing.h"

struct request {
    int seats;
    double value, *arrival;
};

static int periods, seats, kinds;
static struct request *requests;

// addGain adds what the chance of one kind of request is worth beyond refusing it.
static void addGain(int size, double value, double p, const double *restrict later, double *restrict now) {
    for (int r = size; r <= seats; r++) {
        double gain = value + later[r - size] - later[r];
        now[r] += p * (gain > 0 ? gain : 0);
    }
}

static double solve(void) {
    double *memory = calloc(2 * (seats + 1), sizeof(double));
    double *later = memory, *now = memory + seats + 1;
    for (int t = periods - 1; t >= 0; t--) {
        for (int r = 0; r <= seats; r++) now[r] = later[r];
        for (int k = 0; k < kinds; k++) addGain(requests[k].seats, requests[k].value, requests[k].arrival[t], later, now);
        double *spare = later;
        later = now, now = spare;
    }
    double value = later[seats];
    free(memory);
    return value;
}

int main(void) {
    if (scanf("%d %d %d", &periods, &seats, &kinds) != 3) return 2;
    requests = calloc(kinds, sizeof *requests);
    for (struct request *q = requests; q < requests + kinds; q++) {
        if (scanf("%d %lf", &q->seats, &q->value) != 2) return 2;
        q->arrival = calloc(periods, sizeof(double));
        for (int t = 0; t < periods; t++)
            if (scanf("%lf", &q->arrival[t]) != 1) return 2;
    }
    report(solve);
}
