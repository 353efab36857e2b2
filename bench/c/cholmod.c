/* The sparse Newton step of work_sparse.go, by CHOLMOD. */
#include <string.h>
#include <suitesparse/cholmod.h>

/* solve overwrites b with the solution, for a symmetric matrix given in full. */
int solve(int n, int *indptr, int *indices, double *values, double *b) {
    cholmod_common common;
    cholmod_sparse a = {.nrow = n, .ncol = n, .nzmax = indptr[n], .p = indptr, .i = indices,
                        .x = values, .stype = 1, .itype = CHOLMOD_INT, .xtype = CHOLMOD_REAL,
                        .dtype = CHOLMOD_DOUBLE, .sorted = 1, .packed = 1};
    cholmod_dense side = {.nrow = n, .ncol = 1, .nzmax = n, .d = n, .x = b,
                          .xtype = CHOLMOD_REAL, .dtype = CHOLMOD_DOUBLE};
    cholmod_start(&common);
    cholmod_factor *factor = cholmod_analyze(&a, &common);
    cholmod_factorize(&a, factor, &common);
    cholmod_dense *x = cholmod_solve(CHOLMOD_A, factor, &side, &common);
    if (x) memcpy(b, x->x, sizeof(double) * n);
    cholmod_free_dense(&x, &common);
    cholmod_free_factor(&factor, &common);
    cholmod_finish(&common);
    return 0;
}
