/* The model of studies/ipm-sweep.toml, for sweep_plain.c and sweep_vector.c. */

enum { STATES = 3, FEMALES = 1 };
static const double START[STATES] = {1.3, 2, 1.8};
static const double a = 2, b = 0.7, c1 = 0.2, c2 = 0.3, c3 = 0.2, d = 0.7, e = 0.4, zeta = 1;

static inline __attribute__((always_inline)) void rates(const double *y, double *dy) {
    double n = y[0], f = y[1], p = y[2], eaten = n * p / (1 + n);
    dy[0] = f * (a - n) - (b + c1) * n - eaten;
    dy[1] = b * d * n - c2 * f;
    dy[2] = e * eaten - c3 * p;
}

static inline void treat(double *y, double threshold, double rho) {
    double kill = 1 - threshold / y[1];
    y[0] = (1 - kill) * y[0];
    y[1] = threshold;
    y[2] = (1 - zeta * kill) * y[2] + rho;
}
