/* The dense fits of work_fits.go, by cminpack's lmder. */
#include <cminpack-1/cminpack.h>
#include <math.h>
#include <stdlib.h>

struct data {
    const double *x, *y;
    double *scratch;
};

/* A model writes the residuals if flag is 1, and else the Jacobian, by columns. */
static int peaks(void *given, int m, int n, const double *restrict b, double *restrict r,
                 double *restrict jac, int stride, int flag) {
    const struct data *d = given;
    const double *restrict t = d->x, *restrict y = d->y;
    (void)n;
    if (flag == 1) {
        for (int i = 0; i < m; i++) {
            double u = (t[i] - b[3]) / b[4], v = (t[i] - b[6]) / b[7];
            r[i] = b[0] * exp(-b[1] * t[i]) + b[2] * exp(-u * u) + b[5] * exp(-v * v) - y[i];
        }
        return 0;
    }
    for (int i = 0; i < m; i++) {
        double e = exp(-b[1] * t[i]);
        jac[i] = e;
        jac[stride + i] = -t[i] * b[0] * e;
    }
    for (int k = 2; k < 8; k += 3) {
        double *column = jac + (size_t)k * stride;
        for (int i = 0; i < m; i++) {
            double u = (t[i] - b[k + 1]) / b[k + 2], e = exp(-u * u);
            double slope = 2 * b[k] * e * u / b[k + 2];
            column[i] = e;
            column[stride + i] = slope;
            column[2 * stride + i] = slope * u;
        }
    }
    return 0;
}

/* Here x is the matrix A, by columns. */
static int saturating(void *given, int m, int n, const double *restrict p, double *restrict r,
                      double *restrict jac, int stride, int flag) {
    const struct data *d = given;
    double *restrict z = d->scratch;
    for (int i = 0; i < m; i++) z[i] = 0;
    for (int j = 0; j < n; j++)
        for (int i = 0; i < m; i++) z[i] += d->x[(size_t)j * m + i] * p[j];
    for (int i = 0; i < m; i++) z[i] = tanh(z[i]);
    if (flag == 1) {
        for (int i = 0; i < m; i++) r[i] = z[i] - d->y[i];
        return 0;
    }
    for (int j = 0; j < n; j++)
        for (int i = 0; i < m; i++)
            jac[(size_t)j * stride + i] = (1 - z[i] * z[i]) * d->x[(size_t)j * m + i];
    return 0;
}

/* fit improves p in place, and returns the number of Jacobians. */
int fit(int is_peaks, int m, int n, const double *x, const double *y, double *p, double tol) {
    double *r = malloc(sizeof(double) * ((size_t)m * (n + 3) + 5 * n));
    double *rows = r + m, *jac = rows + 2 * m, *w = jac + (size_t)m * n;
    int *pivots = malloc(sizeof(int) * n), values = 0, jacobians = 0;
    struct data d = {x, y, rows + m};
    lmder(is_peaks ? peaks : saturating, &d, m, n, p, r, jac, m, 0, 0, tol, 100000, w, 1, 100, 0,
          &values, &jacobians, pivots, w + n, w + 2 * n, w + 3 * n, w + 4 * n, rows);
    free(pivots);
    free(r);
    return jacobians;
}
