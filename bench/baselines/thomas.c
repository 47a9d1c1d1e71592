/* The algorithm of thomas.ts. Arguments: points, steps, dt, dx. It reads the field, [re, im] for each point, from standard
 * input, and writes the seconds that it took and then the final field to standard output, all as doubles. */
#include <complex.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + 1e-9 * time.tv_nsec;
}

int main(int argc, char **argv) {
  if (argc != 5) return 2;
  const int points = atoi(argv[1]), steps = atoi(argv[2]);
  const double coupling = atof(argv[3]) / (4 * atof(argv[4]) * atof(argv[4]));
  double complex *restrict u = malloc(points * sizeof *u), *restrict work = malloc(points * sizeof *u);
  double complex *restrict pivot = malloc(points * sizeof *u), *restrict link = malloc(points * sizeof *u);
  if (!u || !work || !pivot || !link || fread(u, sizeof *u, points, stdin) != (size_t)points) return 2;

  const double start = now();
  for (int j = 0; j < points; j++) {
    pivot[j] = 1 / (1 + 2 * I * coupling + (j ? coupling * coupling * pivot[j - 1] : 0));
    link[j] = I * coupling * pivot[j];
  }
  for (int n = 0; n < steps; n++) {
    double complex last = 0;
    for (int j = 0; j < points; j++) work[j] = last = pivot[j] * u[j] + link[j] * last;
    last = 0;
    for (int j = points - 1; j >= 0; j--) {
      last = work[j] + link[j] * last;
      u[j] = 2 * last - u[j];
    }
  }
  const double seconds = now() - start;

  fwrite(&seconds, sizeof seconds, 1, stdout);
  fwrite(u, sizeof *u, points, stdout);
  return 0;
}
