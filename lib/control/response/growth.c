/* The growth is ‖UΦU⁻¹‖², where U is the identity or a Cholesky factor of Q. That factor is taken
 * as exact. If U⁻ᵀQU⁻¹ is within η of the identity, the growth in the norm of Q itself differs by a
 * factor of at most (1 + η)/(1 − η). */
#include "control/response/growth.h"

#include "arith/ball/algebra.h"
#include "arith/ball/partition.h"
#include "arith/dense/cholesky.h"
#include "base/memory.h"
#include "control/response/course.h"
#include "control/response/singular.h"
#include "io/stream/put.h"

#include <stdlib.h>

enum { MOST_FACTOR_PREC = 1 << 13 };

struct growth {
    const struct response_request *request;
    struct linear_system weight; /* it is read only for the norm of Q */
    struct ballmat u, inverse;   /* empty for the 2-norm */
    struct radius slack;         /* relative, from η */

    /* UΦU⁻¹ at the largest row of the last run, if its start is asked for. */
    struct ballmat largest;
    mpfr_prec_t bits;
};

static bool init_block_factor(struct ballmat *l, const struct ballmat *q) {
    struct mat dense;
    mat_init_midpoints(&dense, q, q->values.prec);
    const bool ok = mat_cholesky(&dense);
    for (size_t i = 0; i < dense.rows; i++)
        for (size_t j = i + 1; j < dense.cols; j++)
            mat_set_d(&dense, i, j, 0);
    ballmat_init_dense(l, &dense);
    mat_clear(&dense);
    return ok;
}

static bool init_factor(struct ballmat *u, const struct ballmat *q) {
    struct partition parts;
    bool ok = true;
    partition_init(&parts, q->rows);
    partition_join_stored(&parts, q);
    partition_finish(&parts);
    struct ballmat *blocks = memory_alloc(parts.count, sizeof *blocks);
    for (size_t k = 0; k < parts.count; k++) {
        struct ballmat part;
        ballmat_init_part(&part, q, &parts, k);
        ok = init_block_factor(&blocks[k], &part) && ok;
        ballmat_clear(&part);
    }
    ballmat_init_from_parts(u, blocks, &parts, q->values.prec);
    ballmat_transpose(u);
    for (size_t k = 0; k < parts.count; k++)
        ballmat_clear(&blocks[k]);
    free(blocks);
    partition_clear(&parts);
    return ok;
}

/* Sets U and its inverse, and returns η. It overwrites q. */
static struct radius factorise(struct growth *g, struct ballmat *q) {
    struct ballmat identity;
    BALLMAT_CLEAR(&g->u, &g->inverse);
    if (!init_factor(&g->u, q) || ballmat_init_inverse(&g->inverse, &g->u) != INVERTED)
        return (struct radius){MAG_ZERO, MAG_INFINITE};
    ballmat_congruence(q, &g->inverse);
    ballmat_init_identity(&identity, q->rows, q->values.prec);
    ballmat_add(q, -1, &identity);
    ballmat_clear(&identity);
    return radius_add(pruned_error_norm(&(struct pruned){*q}),
                      (struct radius){MAG_ZERO, ballmat_norm(q)});
}

/* An ill-conditioned Q gets a precision of its own. */
static bool start_in_norm(struct forced *f, void *context, struct error *err) {
    struct growth *g = context;
    const mpfr_prec_t prec = f->a.values.prec;
    struct radius eta = {MAG_ZERO, MAG_INFINITE};
    for (mpfr_prec_t own = prec; !mag_lt(eta.rounding, MAG_ONE) && own < prec + MOST_FACTOR_PREC;
         own *= 4) {
        struct ballmat q;
        if (!system_load_q(&q, &g->weight, own, err))
            return false;
        eta = factorise(g, &q);
        ballmat_clear(&q);
    }
    const struct mag room = mag_sub_lower(MAG_ONE, mag_with_margin(radius_total(eta)));
    if (mag_is_zero(room))
        return FAIL_INPUT(err,
                          "--norm Q needs a Q that is positive definite%s, and this one could "
                          "not be shown to be",
                          system_is_exact(&g->weight) ? "" : " throughout its rounding");
    g->slack = radius_mul(eta, mag_div(mag_2exp(1), room));
    ballmat_mul_right(&f->initial, &g->inverse);
    return true;
}

struct recording {
    struct ballmat *values;
    struct growth *growth;
    size_t largest_row;
};

/* (σ + δ)² − σ² = (2σ + δ)δ */
static void square(const struct singular_value *s, struct radius slack) {
    const struct mag twice = mag_mul_2exp(mag_of(s->value), 1);
    const struct radius error = *s->radius;
    s->radius->data = mag_mul(error.data, mag_add(twice, error.data));
    s->radius->rounding =
        mag_mul(error.rounding, mag_add(twice, mag_add(radius_total(error), error.data)));
    mpfr_sqr(s->value, s->value, MPFR_RNDN);
    const struct mag most = mag_add(mag_of(s->value), radius_total(*s->radius));
    slack.rounding = mag_add(slack.rounding, mag_2exp(-(double)mpfr_get_prec(s->value)));
    *s->radius = radius_add(*s->radius, radius_mul(slack, most));
}

static void record_growth(void *context, size_t row, const struct pruned *now,
                          const struct pruned *held) {
    struct recording *r = context;
    struct growth *g = r->growth;
    const struct singular_value norm = {ballmat_value(r->values, row), &r->values->radius[row]};
    struct pruned plant = *now, weighed = {0};
    (void)held;
    plant.kept.rows = plant.kept.cols; /* a view of the first rows */
    plant.kept.values.cols = plant.kept.count = plant.kept.start[plant.kept.rows];
    if (g->u.rows > 0)
        pruned_init_mul(&weighed, &(struct pruned){g->u}, &plant);
    const struct pruned *map = g->u.rows > 0 ? &weighed : &plant;
    singular_extremes(&norm, NULL, &map->kept, pruned_error_norm(map), g->bits);
    square(&norm, g->slack);
    if (g->request->worst_start &&
        (row == 0 || mpfr_greater_p(norm.value, ballmat_value(r->values, r->largest_row)))) {
        r->largest_row = row;
        ballmat_clear(&g->largest);
        ballmat_init_copy(&g->largest, &map->kept);
    }
    pruned_clear(&weighed);
}

static bool find_growth(struct ballmat *values, const struct recorder *r,
                        const struct propagation *p) {
    struct growth *g = r->course->context;
    g->bits = r->bits;
    table_init_values(values, p->schedule->rows, 1, p->a->values.prec);
    return propagator_run(p, record_growth, &(struct recording){values, g});
}

/* The start is a choice and no measurement, so it is exact as it is written. An error in it lowers
 * the growth only to second order. */
static void put_start(struct stream *stream, const struct growth *g, bool is_complex) {
    struct ballmat start, form;
    struct mat column;
    singular_init_top_vector(&start, &g->largest, g->bits);
    if (g->u.rows > 0)
        ballmat_mul_left(&start, &g->inverse);
    mat_init_midpoints(&column, &start, start.values.prec);
    const double condition_bits =
        g->u.rows > 0 ? mag_mul(ballmat_norm(&g->u), ballmat_norm(&start)).log2 : 0;
    const double bits = fmin((double)g->bits + fmax(0, condition_bits), (double)column.prec);
    const struct digits digits = {.written = (long)(bits / BITS_PER_DIGIT)};
    if (is_complex) {
        ballmat_init(&form, column.rows, 2, column.rows, column.prec);
        for (size_t i = 0, n = column.rows / 2; i < column.rows; i++)
            ballmat_push_value(&form, i, 0, mat_at(&column, 2 * (i % n) + i / n, 0), ZERO_RADIUS);
        ballmat_finish(&form);
        stream_put_complex_ballmat(stream, "growth_start", &form, digits);
        ballmat_clear(&form);
    } else {
        stream_put_table(stream, "growth_start", &column, digits, NULL);
    }
    mat_clear(&column);
    ballmat_clear(&start);
}

static bool read_weight(struct growth *g, struct course *c, struct error *err) {
    const struct formulation f = {.output_weight = c->loop.system.formulation.output_weight,
                                  .is_complex = system_is_complex(&c->loop.system)};
    if (!system_read_as(&g->weight, g->request->source->plant, false,
                        SYSTEM_A | SYSTEM_Q | SYSTEM_NO_B, f, err))
        return false;
    c->more_input = system_input_digits(&g->weight);
    c->start = start_in_norm;
    return true;
}

bool growth_put(struct stream *stream, const struct response_request *request, struct error *err) {
    struct growth g = {request, .slack = ZERO_RADIUS};
    struct course c = {request, .forcing = FROM_EVERY_STATE, .find = find_growth, .context = &g};
    const bool ok = request_read_loop(&c.loop, request, 0, err) &&
                    (request->norm != NORM_OF_Q || read_weight(&g, &c, err)) &&
                    course_put(stream, &c, (struct table){"growth", "t growth", .cols = 1}, err);
    if (ok && request->worst_start)
        put_start(stream, &g, system_is_complex(&c.loop.system));
    BALLMAT_CLEAR(&g.u, &g.inverse, &g.largest);
    system_clear(&g.weight);
    loop_clear(&c.loop);
    return ok;
}
