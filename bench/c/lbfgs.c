/* The extended Rosenbrock function of work_rosenbrock.go, by liblbfgs. */
#include <lbfgs.h>
#include <math.h>
#include <string.h>

struct run {
    double tol;
    int iterations;
};

static double evaluate(void *run, const double *x, double *grad, int n, double step) {
    double f = 0;
    (void)run, (void)step;
    for (int i = 0; i + 1 < n; i += 2) {
        double valley = x[i + 1] - x[i] * x[i], along = 1 - x[i];
        f += 100 * valley * valley + along * along;
        grad[i] = -400 * x[i] * valley - 2 * along;
        grad[i + 1] = 200 * valley;
    }
    return f;
}

/* The library's own test is relative to the norm of x, so this one replaces it. */
static int progress(void *given, const double *x, const double *grad, double f, double x_norm,
                    double grad_norm, double step, int n, int k, int trials) {
    struct run *run = given;
    (void)x, (void)grad, (void)f, (void)x_norm, (void)step, (void)n, (void)trials;
    run->iterations = k;
    return grad_norm <= run->tol;
}

/* minimise improves x in place, and returns the number of iterations. */
int minimise(int n, double *x, int memory, double tol) {
    struct run run = {tol, 0};
    lbfgs_parameter_t options;
    double *aligned = lbfgs_malloc(n);
    lbfgs_parameter_init(&options);
    options.m = memory;
    options.epsilon = 0;
    memcpy(aligned, x, sizeof(double) * n);
    lbfgs(n, aligned, NULL, evaluate, progress, &run, &options);
    memcpy(x, aligned, sizeof(double) * n);
    lbfgs_free(aligned);
    return run.iterations;
}
