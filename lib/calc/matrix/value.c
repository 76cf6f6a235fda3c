/* Makes, keeps and measures values. */
#include "calc/matrix/value.h"

#include "arith/ball/algebra.h"
#include "base/bounds.h"
#include "base/memory.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

void calculation_clear(struct calculation *c) {
    calculation_keep(c, 0, NULL);
    free(c->made);
    c->made = NULL;
}

const struct value *calculation_keep(struct calculation *c, size_t mark, const struct value *kept) {
    const size_t end = c->count;
    c->count = mark;
    for (size_t k = mark; k < end; k++) {
        struct value *v = c->made[k];
        if (v == kept) {
            c->made[c->count++] = v;
            continue;
        }
        BALLMAT_CLEAR(&v->re, &v->im);
        mpz_clear(v->denominator);
        free(v);
    }
    return kept;
}

void *calculation_refuse(struct calculation *c, const char *format, ...) {
    va_list args;
    va_start(args, format);
    vsnprintf(c->err->message, sizeof c->err->message, format, args);
    va_end(args);
    c->err->status = STATUS_BAD_INPUT;
    c->is_short = false;
    return NULL;
}

void *calculation_deny(struct calculation *c, const char *proved_reason) {
    error_set(c->err, STATUS_NO, "%s", proved_reason);
    c->is_short = false;
    return NULL;
}

void *calculation_undecided(struct calculation *c, struct radius cause, const char *question) {
    char consequence[200];
    snprintf(consequence, sizeof consequence, "leaves it open %s", question);
    c->is_short = !radius_is_of_data(cause);
    if (c->is_short)
        error_set(c->err, STATUS_NO, "even with %.0f digits it cannot be told %s",
                  floor((double)c->prec / BITS_PER_DIGIT), question);
    else
        digits_out_of_reach(&c->input, consequence, c->err);
    return NULL;
}

bool calculation_has_room(struct calculation *c, double rows, double cols, double entries) {
    enum { FEW_BYTES = 1 << 22, COPIES = 4 }; /* the operands, the result and its text */
    const double bytes = COPIES * entries * (mat_entry_bytes(c->prec) + sizeof(struct radius));
    c->is_short = false;
    if (rows > MAX_DIMENSION || cols > MAX_DIMENSION)
        return FAIL_INPUT(c->err, "the matrix is past the limit of %d rows or columns",
                          MAX_DIMENSION);
    if (entries > MAX_TABLE_CELLS)
        return FAIL_INPUT(c->err, "the matrix is past the limit of %d numbers", MAX_TABLE_CELLS);
    return bytes < FEW_BYTES || memory_check(bytes, "the matrix", c->err);
}

static size_t next_stored(const struct ballmat *s, size_t i, size_t j) {
    size_t low = s->start[i], high = s->start[i + 1];
    if (low + j < high && s->col[low + j] == j) /* as in a full row */
        return j;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (s->col[middle] < j)
            low = middle + 1;
        else
            high = middle;
    }
    return low < s->start[i + 1] ? s->col[low] : s->cols;
}

size_t value_next(const struct value *v, size_t i, size_t j) {
    const size_t re = next_stored(&v->re, i, j), im = next_stored(&v->im, i, j);
    return re < im ? re : im;
}

struct value *value_of_parts(struct calculation *c, struct ballmat *re, struct ballmat *im) {
    struct value *v = memory_alloc(1, sizeof *v);
    if ((c->count & (c->count - 1)) == 0) /* the room doubles at each power of two */
        c->made = memory_resize(c->made, 2 * c->count + 1, sizeof(void *));
    c->made[c->count++] = v;
    mpz_init(v->denominator);
    ballmat_replace(&v->re, re);
    if (im)
        ballmat_replace(&v->im, im);
    else
        ballmat_init_zero(&v->im, v->re.rows, v->re.cols, v->re.values.prec);
    return v;
}

struct value *value_new(struct calculation *c, size_t rows, size_t cols, size_t capacity,
                        bool is_complex) {
    struct ballmat re, im;
    if (!calculation_has_room(c, (double)rows, (double)cols, (double)capacity))
        return NULL;
    ballmat_init(&re, rows, cols, capacity, c->prec);
    ballmat_init(&im, rows, cols, is_complex ? capacity : 0, c->prec);
    return value_of_parts(c, &re, &im);
}

static void push_ball(struct ballmat *s, size_t i, size_t j, const struct ball *x) {
    if (ball_is_zero(x))
        return;
    mpfr_ptr mid = ballmat_push(s, i, j, x->radius);
    struct mag *rounding = &s->radius[s->count - 1].rounding;
    if (mpfr_set(mid, x->mid, MPFR_RNDN) != 0)
        *rounding = mag_add(*rounding, mag_mul_2exp(mag_of(mid), 1 - (double)s->values.prec));
}

void value_push(struct value *v, size_t i, size_t j, const struct cball *z) {
    push_ball(&v->re, i, j, &z->re);
    push_ball(&v->im, i, j, &z->im);
}

const struct value *value_finish(struct value *v) {
    if (v) {
        ballmat_finish(&v->re);
        ballmat_finish(&v->im);
    }
    return v;
}

const struct value *value_of_number(struct calculation *c, const struct cball *z) {
    struct value *v = value_new(c, 1, 1, 1, true);
    if (v)
        value_push(v, 0, 0, z);
    return value_finish(v);
}

static void init_ball(struct ballmat *s, const struct ballmat *from, mpz_srcptr denominator,
                      mpfr_prec_t prec) {
    ballmat_init(s, from->rows, from->cols, from->count, prec);
    for (size_t i = 0; i < from->rows; i++)
        for (size_t k = from->start[i]; k < from->start[i + 1]; k++) {
            mpfr_ptr mid = ballmat_push(s, i, from->col[k], from->radius[k]);
            if (mpz_sgn(denominator)
                    ? mpfr_div_z(mid, ballmat_value(from, k), denominator, MPFR_RNDN)
                    : mpfr_set(mid, ballmat_value(from, k), MPFR_RNDN))
                s->radius[k].rounding =
                    mag_add(s->radius[k].rounding, mag_2exp((double)(mpfr_get_exp(mid) - prec)));
        }
    ballmat_finish(s);
}

const struct value *value_ball(struct calculation *c, const struct value *v) {
    struct ballmat re, im;
    if (!v || (!value_is_exact(v) && v->re.values.prec == c->prec))
        return v;
    if (!calculation_has_room(c, 1, 1, (double)value_stored(v)))
        return NULL;
    init_ball(&re, &v->re, v->denominator, c->prec);
    init_ball(&im, &v->im, v->denominator, c->prec);
    return value_of_parts(c, &re, &im);
}

static void get_ball(struct ball *x, const struct ballmat *s, size_t i, size_t j) {
    const size_t k = ballmat_find(s, i, j);
    if (k < s->count)
        ball_set_mpfr(x, ballmat_value(s, k), s->radius[k]);
    else
        ball_set_si(x, 0);
}

void value_get(struct cball *z, const struct value *v, size_t i, size_t j) {
    get_ball(&z->re, &v->re, i, j);
    get_ball(&z->im, &v->im, i, j);
}

static void init_sizes(struct magmat *sizes, const struct value *v,
                       struct mag (*bound)(const struct cball *)) {
    struct cball z;
    cball_init(&z, v->re.values.prec);
    magmat_init(sizes, value_rows(v), value_cols(v));
    EACH_ENTRY (v, i, j) {
        value_get(&z, v, i, j);
        *magmat_at(sizes, i, j) = bound(&z);
    }
    cball_clear(&z);
}

void magmat_init_upper(struct magmat *sizes, const struct value *v) {
    init_sizes(sizes, v, cball_upper);
}

void magmat_init_lower(struct magmat *sizes, const struct value *v) {
    init_sizes(sizes, v, cball_lower);
}

struct radius value_radius(const struct value *v) {
    return radius_add(ballmat_radius_norm(&v->re), ballmat_radius_norm(&v->im));
}

struct mag value_norm_bound(const struct value *v) {
    const struct mag midpoints = mag_add(ballmat_norm(&v->re), ballmat_norm(&v->im));
    return mag_with_margin(mag_add(midpoints, radius_total(value_radius(v))));
}

struct radius radius_like(struct mag total, struct radius cause) {
    const struct mag whole = radius_total(cause);
    total = mag_with_margin(total);
    if (mag_is_zero(cause.data) || !mag_is_finite(whole) || !mag_is_regular(total))
        return (struct radius){MAG_ZERO, total};
    return radius_mul(cause, mag_div(total, whole));
}

const struct value *value_widened(struct calculation *c, const struct value *v,
                                  const struct magmat *errors, struct radius cause,
                                  bool is_complex) {
    const size_t count = errors->rows * errors->cols;
    struct value *wider =
        value_new(c, errors->rows, errors->cols, count, is_complex || !value_is_real(v));
    struct cball z;
    cball_init(&z, c->prec);
    for (size_t k = 0; wider && k < count; k++) {
        const struct radius more = radius_like(errors->entries[k], cause);
        value_get(&z, v, k / errors->cols, k % errors->cols);
        z.re.radius = radius_add(z.re.radius, more);
        z.im.radius = radius_add(z.im.radius, is_complex ? more : ZERO_RADIUS);
        value_push(wider, k / errors->cols, k % errors->cols, &z);
    }
    cball_clear(&z);
    return value_finish(wider);
}

const struct value *value_midpoints(struct calculation *c, const struct value *v) {
    struct ballmat re, im;
    if (!v)
        return NULL;
    ballmat_init_set(&re, &v->re, v->re.values.prec);
    ballmat_init_set(&im, &v->im, v->re.values.prec);
    ballmat_drop_radii(&re);
    ballmat_drop_radii(&im);
    return value_of_parts(c, &re, &im);
}

const struct value *value_without_noise(struct calculation *c, const struct value *ball) {
    struct ballmat parts[2];
    for (int part = 0; part < 2; part++) {
        struct ballmat *s = &parts[part];
        ballmat_init_copy(s, part ? &ball->im : &ball->re);
        for (size_t k = 0; k < s->count; k++) {
            const struct mag size = mag_of(ballmat_value(s, k));
            if (mag_lt(radius_total(s->radius[k]), size))
                continue;
            s->radius[k] = radius_add(s->radius[k], radius_like(size, s->radius[k]));
            mpfr_set_zero(ballmat_value(s, k), 1);
        }
    }
    return value_of_parts(c, &parts[0], &parts[1]);
}

void ballmat_init_real_form(struct ballmat *form, const struct value *v, bool is_complex) {
    struct ballmat negated;
    if (!is_complex) {
        ballmat_init_copy(form, &v->re);
        return;
    }
    ballmat_init_copy(&negated, &v->im);
    ballmat_negate(&negated);
    ballmat_init_quadrants(form, &v->re, &negated, &v->im, &v->re);
    ballmat_clear(&negated);
}

const struct value *value_of_real_form(struct calculation *c, struct ballmat *form,
                                       bool is_complex) {
    const size_t rows = form->rows / 2, cols = form->cols / 2;
    struct ballmat re, im;
    if (!is_complex)
        return value_of_parts(c, form, NULL);
    ballmat_init_window(&re, form, 0, 0, rows, cols);
    ballmat_init_window(&im, form, rows, 0, rows, cols);
    ballmat_clear(form);
    return value_of_parts(c, &re, &im);
}
