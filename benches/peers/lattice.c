/* The lattice of studies/host-lattice.toml, with movement and dynamics in one loop. Run as
 * `lattice SIDE STEPS`; it prints the final totals. The plain peer and the vectorised one are this
 * same program: with -ffast-math the inner loop becomes vector code and calls glibc's vector exp. */

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static const double lambda = 2, a = 0.5, c = 2, spread_n = 0.1, spread_p = 0.6;

/* A border that repeats the edge makes it reflecting. */
static void reflect(double *field, long side) {
    long width = side + 2;
    for (long i = 1; i <= side; i++) {
        field[i] = field[width + i];
        field[(side + 1) * width + i] = field[side * width + i];
        field[i * width] = field[i * width + 1];
        field[i * width + side + 1] = field[i * width + side];
    }
}

static inline double moved(const double *u, long width, double spread) {
    return (1 - spread) * u[0] + spread / 4 * (u[-width] + u[width] + u[-1] + u[1]);
}

int main(int argc, char **argv) {
    if (argc != 3) return 2;
    long side = atol(argv[1]), steps = atol(argv[2]), width = side + 2, size = width * width;
    double *n = calloc(4 * size, sizeof *n), *p = n + size, *next_n = p + size,
           *next_p = next_n + size;
#pragma omp parallel for
    for (long row = 1; row <= side; row++)
        for (long col = 1; col <= side; col++)
            if (row % 29 == 15 && col % 31 == 15) n[row * width + col] = p[row * width + col] = 0.8;
    for (long step = 0; step < steps; step++) {
        reflect(n, side);
        reflect(p, side);
#pragma omp parallel for
        for (long row = 1; row <= side; row++) {
#pragma GCC ivdep
            for (long i = row * width + 1; i <= row * width + side; i++) {
                double hosts = moved(n + i, width, spread_n);
                double escape = exp(-a * moved(p + i, width, spread_p));
                next_n[i] = lambda * hosts * escape;
                next_p[i] = c * hosts * (1 - escape);
            }
        }
        double *old_n = n, *old_p = p;
        n = next_n, p = next_p, next_n = old_n, next_p = old_p;
    }
    double total_n = 0, total_p = 0;
    for (long row = 1; row <= side; row++)
        for (long i = row * width + 1; i <= row * width + side; i++) total_n += n[i], total_p += p[i];
    printf("N_total,P_total\n%.17g,%.17g\n", total_n, total_p);
}
