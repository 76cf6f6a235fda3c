/* Turns narrow balls into fractions, and converts between values and decimal text. */
#include "calc/matrix/exact.h"

#include "arith/ball/load.h"
#include "arith/ball/precision.h"
#include "arith/number/number.h"
#include "base/bounds.h"
#include "base/memory.h"

#include <stdlib.h>

enum {
    SPARE_BITS = 24,
    /* An exact result is always worth this many times the present precision. So a question that
     * keeps raising the precision is in the end put to exact arithmetic. */
    FREE_FACTOR = 4,
};

/* Whole limbs cost no more, and are never PREC_DOUBLE. */
static mpfr_prec_t in_limbs(double bits) {
    return GMP_NUMB_BITS * (mpfr_prec_t)ceil(fmax(bits, 1) / GMP_NUMB_BITS);
}

static double bits_of(mpz_srcptr n) {
    return (double)mpz_sizeinbase(n, 2);
}

bool exact_is_affordable(const struct calculation *c, double multiplications, double bits) {
    static const double GMP_EXPONENT = 1.6; /* of the time of a long multiplication */
    return bits <= HIGHEST_PREC &&
           (bits <= FREE_FACTOR * (double)c->prec ||
            multiplications * pow(bits / GMP_NUMB_BITS, GMP_EXPONENT) <= c->exact_effort);
}

bool denominator_common(mpz_ptr d, struct calculation *c, struct operands in) {
    for (size_t k = 0; k < in.count; k++) {
        mpz_lcm(d, d, in.of[k]->denominator);
        if (!exact_is_affordable(c, (double)in.count, bits_of(d)))
            return false;
    }
    return true;
}

bool denominator_product(mpz_ptr d, struct calculation *c, struct operands in) {
    (void)c;
    for (size_t k = 0; k < in.count; k++)
        mpz_mul(d, d, in.of[k]->denominator);
    return true;
}

/* The least and the greatest exponent of the midpoints, among which 0 counts too. */
struct exponents {
    double least, greatest;
};

static struct exponents exponents_of(const struct value *v, bool only_resolved) {
    struct exponents found = {0, 0};
    for (const struct ballmat *s = &v->re; s; s = s == &v->re ? &v->im : NULL)
        for (size_t k = 0; k < s->count; k++) {
            if (!mpfr_regular_p(ballmat_value(s, k)))
                continue;
            const double exponent = (double)mpfr_get_exp(ballmat_value(s, k));
            if (only_resolved && exponent < s->radius[k].rounding.log2 + 2)
                continue;
            found.least = exponent < found.least ? exponent : found.least;
            found.greatest = exponent > found.greatest ? exponent : found.greatest;
        }
    return found;
}

double exact_bits(const struct value *v) {
    return exponents_of(v, false).greatest;
}

/* The bits by which the radii are too wide to tell the multiples of 1/d apart. */
static double bits_missing(const struct value *v, mpz_srcptr d) {
    struct mag widest = MAG_ZERO;
    for (const struct ballmat *s = &v->re; s; s = s == &v->re ? &v->im : NULL)
        for (size_t k = 0; k < s->count; k++)
            mag_raise(&widest, s->radius[k].rounding);
    return widest.log2 + bits_of(d) + 2;
}

static void init_nearest(struct ballmat *whole, const struct ballmat *s, mpz_srcptr d,
                         mpz_ptr common, mpfr_prec_t prec) {
    mpfr_t product;
    mpz_t n;
    mpfr_init2(product, prec);
    mpz_init(n);
    ballmat_init(whole, s->rows, s->cols, s->count, prec);
    for (size_t i = 0; i < s->rows; i++)
        for (size_t k = s->start[i]; k < s->start[i + 1]; k++) {
            mpfr_mul_z(product, ballmat_value(s, k), d, MPFR_RNDN);
            mpfr_rint(product, product, MPFR_RNDN);
            if (mpfr_zero_p(product))
                continue;
            ballmat_push_value(whole, i, s->col[k], product, ZERO_RADIUS);
            if (mpz_cmp_ui(common, 1) != 0) {
                mpfr_get_z(n, product, MPFR_RNDN);
                mpz_gcd(common, common, n);
            }
        }
    ballmat_finish(whole);
    mpz_clear(n);
    mpfr_clear(product);
}

/* The multiples of 1/d that are nearest to the midpoints. */
static const struct value *nearest_fraction(struct calculation *c, const struct value *v,
                                            mpz_srcptr d) {
    const mpfr_prec_t prec = in_limbs(exact_bits(v) + bits_of(d) + 4);
    struct ballmat re, im;
    mpz_t common;
    mpz_init_set(common, d);
    init_nearest(&re, &v->re, d, common, prec);
    init_nearest(&im, &v->im, d, common, prec);
    struct value *exact = value_of_parts(c, &re, &im);
    mpz_divexact(exact->denominator, d, common);
    for (struct ballmat *s = &exact->re; s; s = s == &exact->re ? &exact->im : NULL)
        for (size_t k = 0; k < s->count && mpz_cmp_ui(common, 1) != 0; k++)
            mpfr_div_z(ballmat_value(s, k), ballmat_value(s, k), common, MPFR_RNDN);
    mpz_clear(common);
    return exact;
}

static const struct value *on_balls(struct calculation *c, ball_operation *operation,
                                    struct operands in) {
    const struct value **balls = memory_alloc(in.count, sizeof(void *));
    bool ok = true;
    for (size_t k = 0; ok && k < in.count; k++)
        ok = (balls[k] = value_ball(c, in.of[k])) != NULL;
    const struct value *result =
        ok ? operation(c, (struct operands){balls, in.count, in.detail}) : NULL;
    free(balls);
    return value_ball(c, result);
}

/* NULL if it is not affordable, or fails. The plain attempt that follows then gives the reason. */
static const struct value *exactly(struct calculation *c, ball_operation *operation, mpz_srcptr d,
                                   double multiplications, struct operands in) {
    const mpfr_prec_t working = c->prec;
    const size_t mark = c->count;
    double largest = 0;
    for (size_t k = 0; k < in.count; k++)
        largest = fmax(largest, exact_bits(in.of[k]) - bits_of(in.of[k]->denominator) + 1);
    for (double bits = bits_of(d) + largest + SPARE_BITS;
         exact_is_affordable(c, multiplications, bits);) {
        const mpfr_prec_t prec = c->prec = in_limbs(bits);
        const struct value *ball = on_balls(c, operation, in);
        c->prec = working;
        if (!ball && !c->is_short)
            break;
        const double missing = ball ? bits_missing(ball, d) : (double)prec;
        if (ball && missing <= 0)
            return exact_is_affordable(c, multiplications, exact_bits(ball) + bits_of(d))
                       ? nearest_fraction(c, ball, d)
                       : NULL;
        calculation_keep(c, mark, NULL);
        bits = (double)prec + missing + SPARE_BITS;
    }
    return NULL;
}

/* Such as sqrt(4) and cos(0). */
static bool is_whole(const struct value *v) {
    for (const struct ballmat *s = &v->re; s; s = s == &v->re ? &v->im : NULL)
        for (size_t k = 0; k < s->count; k++)
            if (!mag_is_zero(radius_total(s->radius[k])) || !mpfr_integer_p(ballmat_value(s, k)) ||
                mpfr_get_exp(ballmat_value(s, k)) > s->values.prec)
                return false;
    return true;
}

static const struct value *within_limits(struct calculation *c, const struct value *v) {
    const struct exponents all = exponents_of(v, false), resolved = exponents_of(v, true);
    const double limit = MAX_EXPONENT * BITS_PER_DIGIT;
    if (all.greatest > limit && resolved.greatest <= limit)
        return calculation_undecided(c, value_radius(v), "how large the result is");
    if (all.greatest > limit || all.least < -2 * limit)
        return calculation_refuse(c, "the result is past the limits of a number");
    return v;
}

double value_span(const struct value *v) {
    const struct exponents resolved = exponents_of(v, true);
    return fmax(fmax(resolved.greatest, -resolved.least), bits_of(v->denominator));
}

const struct value *value_apply(struct calculation *c, ball_operation *operation,
                                denominator_rule *rule, double multiplications,
                                struct operands in) {
    const size_t mark = c->count;
    const struct value *result = NULL;
    bool exact = true;
    for (size_t k = 0; k < in.count; k++) {
        if (!in.of[k])
            return NULL;
        exact = exact && value_is_exact(in.of[k]);
    }
    mpz_t d;
    mpz_init_set_ui(d, 1);
    if (exact && rule && rule(d, c, in))
        result = exactly(c, operation, d, multiplications, in);
    if (!result && (result = on_balls(c, operation, in)) && is_whole(result)) {
        mpz_set_ui(d, 1);
        result = nearest_fraction(c, result, d);
    }
    mpz_clear(d);
    c->work += multiplications;
    return calculation_keep(c, mark, result ? within_limits(c, result) : NULL);
}

static const struct value *whole_numbers(struct calculation *c, struct ballmat *re,
                                         struct ballmat *im) {
    struct value *v = value_of_parts(c, re, im);
    mpz_set_ui(v->denominator, 1);
    return v;
}

const struct value *value_numerators(struct calculation *c, const struct value *v) {
    struct ballmat re, im;
    ballmat_init_copy(&re, &v->re);
    ballmat_init_copy(&im, &v->im);
    return whole_numbers(c, &re, &im);
}

void exact_numerator(mpz_ptr n, const struct ballmat *part, size_t i, size_t j) {
    const size_t k = ballmat_find(part, i, j);
    if (k < part->count)
        mpfr_get_z(n, ballmat_value(part, k), MPFR_RNDN);
    else
        mpz_set_ui(n, 0);
}

void ratmat_init_value(struct ratmat *m, const struct value *v, struct selection indices) {
    const size_t n = value_rows(v);
    ratmat_init(m, indices.count, indices.count);
    for (size_t p = 0; p < m->rows; p++)
        for (size_t q = 0; q < m->cols; q++) {
            const size_t i = selection_at(indices, p), j = selection_at(indices, q);
            mpq_ptr entry = ratmat_at(m, p, q);
            exact_numerator(mpq_numref(entry), i / n == j / n ? &v->re : &v->im, i % n, j % n);
            if (i / n < j / n)
                mpq_neg(entry, entry);
            mpq_set_den(entry, v->denominator);
            mpq_canonicalize(entry);
        }
}

static const struct value *diagonal_of(struct calculation *c, size_t rows, size_t cols, long re,
                                       long im) {
    const size_t order = rows < cols ? rows : cols;
    struct ballmat parts[2];
    if (!calculation_has_room(c, (double)rows, (double)cols, (double)order))
        return NULL;
    for (size_t part = 0; part < 2; part++) {
        const long entry = part ? im : re;
        ballmat_init(&parts[part], rows, cols, entry ? order : 0, GMP_NUMB_BITS);
        for (size_t i = 0; entry && i < order; i++)
            mpfr_set_si(ballmat_push(&parts[part], i, i, ZERO_RADIUS), entry, MPFR_RNDN);
        ballmat_finish(&parts[part]);
    }
    return whole_numbers(c, &parts[0], &parts[1]);
}

const struct value *value_of_integers(struct calculation *c, long re, long im) {
    return diagonal_of(c, 1, 1, re, im);
}

const struct value *value_identity(struct calculation *c, size_t rows, size_t cols) {
    return diagonal_of(c, rows, cols, 1, 0);
}

const struct value *value_zeros(struct calculation *c, size_t rows, size_t cols) {
    return diagonal_of(c, rows, cols, 0, 0);
}

const struct value *value_power_of_two(struct calculation *c, long exponent) {
    struct ballmat re;
    ballmat_init_identity(&re, 1, GMP_NUMB_BITS);
    ballmat_mul_2exp(&re, exponent > 0 ? exponent : 0);
    struct value *v = value_of_parts(c, &re, NULL);
    mpz_setbit(v->denominator, exponent > 0 ? 0 : (mp_bitcnt_t)-exponent);
    return v;
}

/* The radii of a complex matrix are those of its real form. */
static const struct value *load_ball(struct calculation *c, const struct decimals *d) {
    struct decimals form = {0};
    struct ballmat ball;
    if (!calculation_has_room(c, 1, 1, (double)d->count))
        return NULL;
    if (d->imag)
        decimals_init_real_form(&form, d);
    ballmat_init_decimals(&ball, d->imag ? &form : d, c->prec);
    decimals_clear(&form);
    return value_of_real_form(c, &ball, d->imag != NULL);
}

const struct value *value_of_decimals(struct calculation *c, const struct decimals *d) {
    const size_t mark = c->count;
    const mpfr_prec_t working = c->prec;
    long lowest = 0, highest = 0; /* the powers of ten that the digits reach */
    const bool is_rounded = d->digits != 0;
    for (int imag = 0; !is_rounded && imag <= (d->imag != NULL); imag++)
        for (size_t k = 0; k < (imag ? d->imag : d)->count; k++) {
            const struct word_parts word = number_parts((imag ? d->imag : d)->entries[k].word);
            const long top = word.exponent + (long)word.digits;
            lowest = word.digits && word.exponent < lowest ? word.exponent : lowest;
            highest = word.digits && top > highest ? top : highest;
        }
    const double bits = (double)(highest - lowest) * BITS_PER_DIGIT + SPARE_BITS;
    const bool exact = !is_rounded && exact_is_affordable(c, (double)d->count, bits);
    c->prec = exact ? in_limbs(bits) : working;
    const struct value *v = load_ball(c, d);
    c->prec = working;
    if (v && exact) {
        mpz_t power;
        mpz_init(power);
        mpz_ui_pow_ui(power, 10, (unsigned long)-lowest);
        v = nearest_fraction(c, v, power);
        mpz_clear(power);
    }
    return calculation_keep(c, mark, v ? within_limits(c, v) : NULL);
}

/* The words of s/denominator, which has at most so many decimal places. */
static bool write_part(struct decimals *d, struct text *words, const struct ballmat *s,
                       mpz_srcptr denominator, double places) {
    bool fits = true;
    for (size_t i = 0; i < s->rows; i++)
        for (size_t k = s->start[i]; fits && k < s->start[i + 1]; k++) {
            const double whole_bits =
                (double)mpfr_get_exp(ballmat_value(s, k)) - bits_of(denominator) + 1;
            const long digits = lround(ceil(whole_bits / BITS_PER_DIGIT + places));
            const size_t start = words->length;
            struct scratch scratch;
            mpfr_ptr entry = scratch_init(&scratch, bits_for_digits(digits) + SPARE_BITS);
            mpfr_div_z(entry, ballmat_value(s, k), denominator, MPFR_RNDN);
            number_print(words, entry, digits);
            scratch_clear(&scratch);
            fits = words->length - start <= MAX_WORD;
            text_putc(words, '\0');
            decimals_push(d, i, s->col[k], NULL);
        }
    return fits;
}

/* A fraction in its lowest terms has a finite decimal if its denominator is 2^a 5^b. */
bool decimals_init_exact(struct decimals *d, const struct value *v) {
    struct text words[2] = {{0}};
    *d = (struct decimals){.rows = value_rows(v), .cols = value_cols(v)};
    if (!value_is_exact(v))
        return false;
    mpz_t factor, five;
    mpz_init(factor);
    mpz_init_set_ui(five, 5);
    const mp_bitcnt_t fives = mpz_remove(factor, v->denominator, five), twos = mpz_scan1(factor, 0);
    const double places = (double)(twos > fives ? twos : fives);
    const bool ok = mpz_popcount(factor) == 1 &&
                    write_part(d, &words[0], &v->re, v->denominator, places) &&
                    (value_is_real(v) ||
                     write_part(decimals_imag(d), &words[1], &v->im, v->denominator, places));
    mpz_clears(factor, five, NULL);
    decimals_finish(d, words);
    if (!ok)
        decimals_clear(d);
    return ok;
}
