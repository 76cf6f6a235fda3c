/* The vector kernels of a flow. Each runs along one row of a field, of `width` numbers. */
#ifndef PLANTS_LAYER_FLOW_SWEEPS_H
#define PLANTS_LAYER_FLOW_SWEEPS_H

#include <stddef.h>

/* A row of a field, with a factor for each of its entries. */
struct weighted_row {
    const double *factors, *row;
};

/* Rows of a field, with one factor for each. */
struct row_sum {
    const double *rows[3];
    double factors[3];
};

struct sweeps {
    /* y = the sum of three terms, or of five. */
    void (*three_terms)(double *y, const struct weighted_row terms[3], size_t width);
    void (*five_terms)(double *y, const struct weighted_row terms[5], size_t width);

    /* y = inverse (x − two terms). y may be x. */
    void (*substitute)(double *y, const double *x, const double *inverse,
                       const struct weighted_row terms[2], size_t width);

    /* y = x + sign times the term. y may be x. */
    void (*add_term)(double *y, const double *x, double sign, struct weighted_row term,
                     size_t width);

    /* By wave n: y = first + n² second + in third, of one, three and two rows. */
    void (*by_wave)(double *y, const struct row_sum sums[3], size_t width);

    /* By wave n, from sums of two rows: shear = −in psi and normal = −2u. */
    void (*linear_stresses)(double *shear, double *normal, const struct row_sum *psi,
                            const struct row_sum *u, size_t width);

    /* Squares width/2 complex numbers. */
    void (*square)(double *z, size_t width);
};

extern const struct sweeps SWEEPS_PORTABLE, SWEEPS_AVX2, SWEEPS_AVX512;

/* Those that suit this processor. */
const struct sweeps *sweeps(void);

#endif
