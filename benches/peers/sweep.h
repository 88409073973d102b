/* What the two sweeps share. Each is compiled with `-include MODEL.h` and run as
 * `sweep SIDE STEPS`; it prints the interval and the applications of SIDE x SIDE points. */

#include <stdio.h>
#include <stdlib.h>

#define EACH(i) _Pragma("GCC unroll 16") for (int i = 0; i < STATES; i++)
#define WAY(w) _Pragma("GCC unroll 16") for (int w = 0; w < WAYS; w++)

static const double STEP = 0.1;

typedef struct {
    double starts, first, last, applications;
} Campaigns;

static double threshold_at(int point, int side) { return 0.1 + 1.5 * (point / side) / (side - 1); }
static double release_at(int point, int side) { return 0.1 + 4.9 * (point % side) / (side - 1); }

/* One step for WAYS points, stage by stage, so that each hides the others' latency. */
static inline __attribute__((always_inline)) void rk4(double y[WAYS][STATES]) {
    double k[WAYS][STATES], sum[WAYS][STATES], z[WAYS][STATES];
    WAY(w) {
        rates(y[w], k[w]);
        EACH(i) sum[w][i] = k[w][i], z[w][i] = y[w][i] + STEP / 2 * k[w][i];
    }
    WAY(w) {
        rates(z[w], k[w]);
        EACH(i) sum[w][i] += 2 * k[w][i], z[w][i] = y[w][i] + STEP / 2 * k[w][i];
    }
    WAY(w) {
        rates(z[w], k[w]);
        EACH(i) sum[w][i] += 2 * k[w][i], z[w][i] = y[w][i] + STEP * k[w][i];
    }
    WAY(w) {
        rates(z[w], k[w]);
        EACH(i) y[w][i] += STEP / 6 * (sum[w][i] + k[w][i]);
    }
}

static void print(const Campaigns *results, int count) {
    puts("interval,applications");
    for (const Campaigns *c = results; c < results + count; c++) {
        double gaps = c->starts - 1;
        if (gaps > 0)
            printf("%.9g,%.9g\n", (c->last - c->first) * STEP / gaps, c->applications / gaps);
        else
            puts(",");
    }
}
