/* Sums a field by two matrix products, so that the grid may be any that suits a picture. */
#include "plants/layer/flow/fields.h"

#include "arith/dense/product.h"
#include "base/memory.h"

#include <stdlib.h>

void field_grid_init(struct field_grid *g, struct resolution r, double b, size_t columns,
                     const struct mat *s) {
    const size_t rows = r.functions + LIFTS;
    double *p = memory_alloc(rows + EXTRA_DEGREE, sizeof *p);
    g->resolution = r;
    for (size_t d = 0; d < DERIVATIVES; d++) {
        mat_init(&g->across[d], s->cols, rows, PREC_DOUBLE);
        for (size_t i = 0; i < s->cols; i++) {
            legendre_values(p, rows + EXTRA_DEGREE, s->d[i]);
            basis_values(mat_at_d(&g->across[d], i, 0), rows, d, p);
        }
        mat_scale(&g->across[d], pow(b, -(double)d));
    }
    mat_init(&g->middle, 1, rows, PREC_DOUBLE);
    legendre_values(p, rows + EXTRA_DEGREE, 0);
    basis_values(g->middle.d, rows, 0, p);
    mat_init(&g->along, 2 * (r.waves + 1), columns, PREC_DOUBLE);
    for (size_t n = 0; n <= r.waves; n++)
        for (size_t j = 0; j < columns; j++) {
            const double angle = 2 * M_PI * (double)(n * j % columns) / (double)columns;
            mat_set_d(&g->along, 2 * n, j, (n > 0 ? 2 : 1) * cos(angle));
            mat_set_d(&g->along, 2 * n + 1, j, -2 * sin(angle));
        }
    free(p);
}

void field_grid_clear(struct field_grid *g) {
    MAT_CLEAR(&g->across[0], &g->across[1], &g->across[2], &g->along, &g->middle);
}

/* `waves` has those of ψ. */
static void finish_waves(struct mat *waves, const struct field_grid *g, const struct mat *a,
                         enum field field) {
    double level = 0;
    for (size_t j = 0; j < a->rows; j++)
        level += g->middle.d[j] * mat_get_d(a, j, 0);
    for (size_t i = 0; i < waves->rows; i++)
        for (size_t n = 0; n <= g->resolution.waves; n++) {
            double *z = mat_at_d(waves, i, 2 * n);
            const double re = z[0], k = (double)n;
            if (field == FIELD_V)
                z[0] = k * z[1], z[1] = -k * re;
            else if (field == FIELD_VORTICITY)
                z[0] *= k * k, z[1] *= k * k;
            else if (n == 0)
                z[0] -= level;
        }
}

void field_init_values(struct mat *values, const struct field_grid *g, const struct mat *a,
                       enum field field) {
    struct mat waves, bends = {0};
    mat_init_mul(&waves, &g->across[field == FIELD_U], a, PREC_DOUBLE);
    if (field != FIELD_U)
        finish_waves(&waves, g, a, field);
    if (field == FIELD_VORTICITY) {
        mat_init_mul(&bends, &g->across[2], a, PREC_DOUBLE);
        mat_axpy(&waves, -1, &bends);
    }
    mat_init_mul(values, &waves, &g->along, PREC_DOUBLE);
    MAT_CLEAR(&waves, &bends);
}
