/* A treatment sweep, 64 points at a time, with a whole step in one vector loop and no branch. */

/* The fastest of 1, 2 and 4 interleaved vectors, for each of the two models. */
enum { LANES = 64, WAYS = STATES > 4 ? 2 : 4, PART = LANES / WAYS };
#include "sweep.h"

typedef struct {
    _Alignas(64) double state[STATES][LANES], threshold[LANES], rho[LANES];
    double starts[LANES], first[LANES], last[LANES], treatments[LANES], applications[LANES];
    long treated[LANES];
} Block;

/* A choice in bits, which the compiler cannot turn back into a branch. */
static inline double pick(long condition, double then, double otherwise) {
    union { double number; long bits; } x = {then}, y = {otherwise};
    x.bits = (x.bits & -condition) | (y.bits & ~-condition);
    return x.number;
}

static inline __attribute__((always_inline)) void scout(Block *b, int l, const double *y,
                                                        double step, long counts) {
    double after[STATES];
    EACH(i) after[i] = y[i];
    treat(after, b->threshold[l], b->rho[l]);
    long treated = y[FEMALES] >= b->threshold[l], start = treated & ~b->treated[l] & counts;
    EACH(i) b->state[i][l] = pick(treated, after[i], y[i]);
    b->first[l] = pick(start & (b->starts[l] == 0), step, b->first[l]);
    b->last[l] = pick(start, step, b->last[l]);
    b->applications[l] = pick(start, b->treatments[l], b->applications[l]);
    b->starts[l] += pick(start, 1, 0);
    b->treatments[l] += pick(treated & (b->starts[l] > 0), 1, 0);
    b->treated[l] = treated;
}

static inline __attribute__((always_inline)) void advance(Block *b, int l, double step, long counts) {
    double y[WAYS][STATES];
    WAY(w) EACH(i) y[w][i] = b->state[i][l + w * PART];
    rk4(y);
    WAY(w) scout(b, l + w * PART, y[w], step, counts);
}

static void run(int first_point, int side, int steps, Campaigns *results) {
    Block b = {0};
    for (int l = 0; l < LANES; l++) {
        b.threshold[l] = threshold_at(first_point + l, side);
        b.rho[l] = release_at(first_point + l, side);
        EACH(i) b.state[i][l] = START[i];
    }
    for (int step = 1; step <= steps; step++) {
        long counts = step > steps / 3;
#pragma omp simd
        for (int l = 0; l < PART; l++) advance(&b, l, step, counts);
    }
    for (int l = 0; l < LANES; l++)
        results[first_point + l] = (Campaigns){b.starts[l], b.first[l], b.last[l], b.applications[l]};
}

int main(int argc, char **argv) {
    if (argc != 3) return 2;
    int side = atoi(argv[1]), steps = atoi(argv[2]);
    Campaigns *results = malloc(sizeof *results * (side * side + LANES));
#pragma omp parallel for schedule(dynamic)
    for (int point = 0; point < side * side; point += LANES) run(point, side, steps, results);
    print(results, side * side);
}
