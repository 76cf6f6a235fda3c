/* Calls the Fortran routines, which take every argument by reference and the lengths of strings at
 * the end. They store matrices by columns, and so see the transposes of ours. */
#include "arith/dense/lapack.h"

#include "base/memory.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

typedef const int *int_in;
typedef const double *real_in;

static struct {
    bool loaded;
    void (*zgeev)(const char *, const char *, int_in, double complex *, int_in, double complex *,
                  double complex *, int_in, double complex *, int_in, double complex *, int_in,
                  double *, int *, size_t, size_t);
    void (*dgetrf)(int_in, int_in, double *, int_in, int *, int *);
    void (*dgetrs)(const char *, int_in, int_in, real_in, int_in, int_in, double *, int_in, int *,
                   size_t);
    double (*ddot)(int_in, real_in, int_in, real_in, int_in);
} lapack;

static bool find(void *function, void *library, const char *name) {
    void *address = dlsym(library, name);
    memcpy(function, &address, sizeof address);
    return address;
}

bool lapack_load(struct error *err) {
    static const char *const NAMES[] = {"libopenblas.so.0", "libopenblasp.so.0", "liblapack.so.3"};
    void *library = NULL;
    if (lapack.loaded)
        return true;
    setenv("OPENBLAS_NUM_THREADS", "1", true); /* these are read as it is loaded */
    setenv("OMP_NUM_THREADS", "1", true);
    for (size_t k = 0; !library && k < sizeof NAMES / sizeof *NAMES; k++)
        library = dlopen(NAMES[k], RTLD_LAZY);
    lapack.loaded = library && find(&lapack.zgeev, library, "zgeev_") &&
                    find(&lapack.dgetrf, library, "dgetrf_") &&
                    find(&lapack.dgetrs, library, "dgetrs_") &&
                    find(&lapack.ddot, library, "ddot_");
    return lapack.loaded ||
           FAIL_INPUT(err, "this needs OpenBLAS or another LAPACK, which 'make deps' installs: %s",
                      dlerror());
}

bool lapack_eigenvalues(double complex *values, double complex *a, size_t order) {
    enum { WORK_PER_ROW = 64 }; /* enough for the blocked algorithms */
    const int n = (int)order, one = 1, length = WORK_PER_ROW * n;
    double complex *work = memory_alloc((size_t)length, sizeof *work);
    double *real_work = memory_alloc(2 * order, sizeof *real_work);
    int info;
    lapack.zgeev("N", "N", &n, a, &n, values, NULL, &one, NULL, &one, work, &length, real_work,
                 &info, 1, 1);
    free(work);
    free(real_work);
    return info == 0;
}

bool lapack_factor(struct mat *a, int *pivots) {
    const int n = (int)a->rows, stride = (int)a->stride;
    int info;
    lapack.dgetrf(&n, &n, a->d, &stride, pivots, &info);
    return info == 0;
}

void lapack_solve(double *x, const struct mat *factors, const int *pivots) {
    const int n = (int)factors->rows, stride = (int)factors->stride, one = 1;
    int info;
    lapack.dgetrs("T", &n, &one, factors->d, &stride, pivots, x, &n, &info, 1);
}

double blas_dot(const double *x, const double *y, size_t count) {
    const int n = (int)count, one = 1;
    return lapack.ddot(&n, x, &one, y, &one);
}
