/* The model of studies/stages-sweep.toml, for sweep_plain.c and sweep_vector.c. */

#include <math.h>

enum { EGGS, L1, L2, L3, L4, PUPAE, FEMALES, YOUNG, ENEMIES, CROP, STATES };
static const double START[STATES] = {1, 0.5, 0.5, 0.5, 0.5, 0.5, 1, 0.2, 0.2, 1};
static const double fertility = 3, crowding = 0.3, growth = 0.8, death = 0.05, ageing = 0.2,
                    attack = 0.6, yield = 0.5, loss = 0.25, regrowth = 0.5, damage = 0.05;

static inline __attribute__((always_inline)) void rates(const double *y, double *dy) {
    double f = y[FEMALES], p = y[ENEMIES], crop = y[CROP], out = growth + death;
    double a1 = p * (1 - exp(-attack * y[L1])), a2 = p * (1 - exp(-attack * y[L2]));
    double a3 = p * (1 - exp(-attack * y[L3])), a4 = p * (1 - exp(-attack * y[L4]));
    double fed = 1 - exp(-2 * crop);
    dy[EGGS] = fertility * fed * f * exp(-crowding * f) - out * y[EGGS];
    dy[L1] = growth * y[EGGS] - out * y[L1] - a1;
    dy[L2] = growth * y[L1] - out * y[L2] - a2;
    dy[L3] = growth * y[L2] - out * y[L3] - a3;
    dy[L4] = growth * y[L3] - out * y[L4] - a4;
    dy[PUPAE] = growth * y[L4] - out * y[PUPAE];
    dy[FEMALES] = 0.5 * growth * y[PUPAE] - ageing * f;
    dy[YOUNG] = yield * (a1 + a2 + a3 + a4) - out * y[YOUNG];
    dy[ENEMIES] = 0.2 * growth * y[YOUNG] - loss * p;
    dy[CROP] = regrowth * crop * (1 - crop) - damage * fed * (y[L3] + y[L4]);
}

static inline void treat(double *y, double threshold, double rho) {
    (void)threshold;
    y[FEMALES] *= 0.5;
    y[ENEMIES] += rho;
}
