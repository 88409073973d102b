/* A treatment sweep, one point at a time. */

enum { WAYS = 1 };
#include "sweep.h"

static Campaigns run(double threshold, double rho, int steps) {
    Campaigns c = {0};
    double y[STATES];
    int treated_before = 0, treatments = 0;
    EACH(i) y[i] = START[i];
    for (int step = 1; step <= steps; step++) {
        rk4(&y);
        int treated = y[FEMALES] >= threshold;
        if (treated) {
            treat(y, threshold, rho);
            if (!treated_before && step > steps / 3) {
                if (c.starts++ == 0) c.first = step;
                c.last = step;
                c.applications = treatments;
            }
            if (c.starts > 0) treatments++;
        }
        treated_before = treated;
    }
    return c;
}

int main(int argc, char **argv) {
    if (argc != 3) return 2;
    int side = atoi(argv[1]), steps = atoi(argv[2]);
    Campaigns *results = malloc(sizeof *results * side * side);
#pragma omp parallel for schedule(dynamic, 16)
    for (int point = 0; point < side * side; point++)
        results[point] = run(threshold_at(point, side), release_at(point, side), steps);
    print(results, side * side);
}
