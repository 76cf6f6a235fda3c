/* The storage of a wave, and the closed forms of a sheet between walls: see vs-channel(7). */
#include "plants/layer/model/wave.h"

#include "arith/number/complex.h"
#include "arith/number/number.h"

void wave_init(struct wave *w, size_t states, mpfr_prec_t prec) {
    for (size_t part = 0; part < PARTS; part++) {
        mat_init(&w->a[part], states, states, prec);
        mat_init(&w->walls[part], WALLS, WALLS, prec);
        mat_init(&w->readings[part], READINGS, states, prec);
    }
    mat_init(&w->weights, 1, states, prec);
    mat_init(&w->noise, states, 2, prec);
}

void wave_clear(struct wave *w) {
    for (size_t part = 0; part < PARTS; part++)
        MAT_CLEAR(&w->a[part], &w->walls[part], &w->readings[part]);
    MAT_CLEAR(&w->weights, &w->noise);
}

enum { XI, ETA, W_UPPER, W_LOWER, SHEET_STATES };

/* A table has the cosh and the sinh of n times these lengths. */
enum { OF_NOTHING, OF_B, OF_2B, OF_GAP, OF_SPAN, LENGTHS }; /* 0, b, 2b, b − h and b + h */
enum { COSH, SINH };

static void init_hyperbolic(struct mat *table, const struct layer *layer, size_t n,
                            mpfr_prec_t prec) {
    struct mat x;
    mat_init(table, LENGTHS, 2, prec);
    mat_init(&x, 1, LENGTHS, prec);
    number_parse(x.m + OF_B, layer->distance);
    number_parse(x.m + OF_SPAN, layer->sensor_distance);
    mpfr_mul_2ui(x.m + OF_2B, x.m + OF_B, 1, MPFR_RNDN);
    mpfr_sub(x.m + OF_GAP, x.m + OF_B, x.m + OF_SPAN, MPFR_RNDN);
    mpfr_add(x.m + OF_SPAN, x.m + OF_B, x.m + OF_SPAN, MPFR_RNDN);
    mat_scale(&x, (double)n);
    for (size_t k = 0; k < LENGTHS; k++)
        mpfr_sinh_cosh(mat_at(table, k, SINH), mat_at(table, k, COSH), x.m + k, MPFR_RNDN);
    mat_clear(&x);
}

static void set_ratio(struct mat *m, size_t i, size_t j, double factor, mpfr_srcptr numerator,
                      mpfr_srcptr denominator) {
    mpfr_div(mat_at(m, i, j), numerator, denominator, MPFR_RNDN);
    mpfr_mul_d(mat_at(m, i, j), mat_at(m, i, j), factor, MPFR_RNDN);
}

static void set_sheet_readings(struct mat *r, const struct mat *table, size_t wall, double n) {
    const double sign = wall == UPPER ? 1 : -1;
    const size_t u = 2 * wall, v = u + 1;
    mpfr_srcptr b = mat_at(table, OF_B, 0), across = mat_at(table, OF_2B, SINH);
    mpfr_srcptr gap = mat_at(table, OF_GAP, 0), span = mat_at(table, OF_SPAN, 0);
    mpfr_srcptr from_upper = wall == UPPER ? span : gap, from_lower = wall == UPPER ? gap : span;
    set_ratio(&r[IM], u, XI, sign * n / 2, gap + COSH, b + COSH);
    set_ratio(&r[RE], u, ETA, -n / 2, gap + COSH, b + SINH);
    set_ratio(&r[IM], u, W_UPPER, 1, from_upper + COSH, across);
    set_ratio(&r[IM], u, W_LOWER, -1, from_lower + COSH, across);
    set_ratio(&r[RE], v, XI, -n / 2, gap + SINH, b + COSH);
    set_ratio(&r[IM], v, ETA, -sign * n / 2, gap + SINH, b + SINH);
    set_ratio(&r[RE], v, W_UPPER, 1, from_upper + SINH, across);
    set_ratio(&r[RE], v, W_LOWER, 1, from_lower + SINH, across);
}

void wave_init_sheet(struct wave *w, const struct layer *layer, size_t n, mpfr_prec_t prec) {
    struct mat table;
    wave_init(w, SHEET_STATES, prec);
    init_hyperbolic(&table, layer, n, prec);
    mpfr_srcptr b = mat_at(&table, OF_B, 0), one = mat_at(&table, OF_NOTHING, COSH);
    set_ratio(&w->a[RE], XI, ETA, -(double)n / 2, b + COSH, b + SINH);
    set_ratio(&w->a[RE], ETA, XI, -(double)n / 2, b + SINH, b + COSH);
    for (size_t wall = 0; wall < WALLS; wall++) {
        set_ratio(&w->a[IM], XI, W_UPPER + wall, wall == UPPER ? 0.5 : -0.5, one, b + SINH);
        set_ratio(&w->a[RE], ETA, W_UPPER + wall, 0.5, one, b + COSH);
        set_sheet_readings(w->readings, &table, wall, (double)n);
    }
    mat_add_diagonal(&w->walls[RE], 1);
    set_turn(w->weights.m + ETA, 1, 1);
    mat_set_d(&w->noise, XI, 0, 1);
    mat_set_d(&w->noise, ETA, 1, 1);
    mat_clear(&table);
}
