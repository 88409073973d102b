/* `timer REPORT COMMAND...` runs a command and writes its seconds, processor seconds and peak
 * memory in bytes to REPORT. A child starts with its parent's peak, so the parent must be small. */

#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
}

static double seconds(struct timeval time) { return time.tv_sec + 1e-6 * time.tv_usec; }

int main(int argc, char **argv) {
    if (argc < 3) return 2;
    double start = now();
    pid_t child = fork();
    if (child == 0) {
        execvp(argv[2], argv + 2);
        perror(argv[2]);
        _exit(127);
    }
    int status;
    struct rusage used;
    if (child < 0 || wait4(child, &status, 0, &used) < 0) return 1;
    double elapsed = now() - start;
    FILE *report = fopen(argv[1], "w");
    if (!report) return 1;
    fprintf(report, "%f %f %ld\n", elapsed, seconds(used.ru_utime) + seconds(used.ru_stime),
            1024 * used.ru_maxrss);
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}
