/* A product is applied to a vector of random entries, once with its factors as written and once
 * with their nearest doubles. That estimates the loss, at the cost of reading the factors. */
#include "io/binary/loss.h"

#include "arith/number/number.h"
#include "base/memory.h"
#include "base/random.h"
#include "base/report.h"
#include "io/stream/get.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The products that close a loop, and those from which a gain is formed. */
static const struct product {
    const char *left, *right;
} PRODUCTS[] = {{"B", "K"}, {"L", "H"}, {"L", "C"}, {"P", "B"}, {"H", "Sigma"}, {"C", "Sigma"}};

/* This many bits show a cancellation of over a hundred digits; doubles are ruined by sixteen. */
enum { BITS = 512, ENOUGH_DIGITS = 6 };

/* An entry of the vector, as the blocks give it and as their doubles do. */
struct pair {
    mpfr_t written, rounded;
};

static struct pair *pairs_new(size_t count) {
    struct pair *v = memory_alloc(count, sizeof *v);
    for (size_t k = 0; k < count; k++) {
        mpfr_inits2(BITS, v[k].written, v[k].rounded, NULL);
        mpfr_set_zero(v[k].written, 1);
        mpfr_set_zero(v[k].rounded, 1);
    }
    return v;
}

static void pairs_free(struct pair *v, size_t count) {
    for (size_t k = 0; k < count; k++)
        mpfr_clears(v[k].written, v[k].rounded, NULL);
    free(v);
}

/* Returns M v, and frees v. */
static struct pair *apply(const struct decimals *m, struct pair *v) {
    MPFR_DECL_INIT(entry, BITS);
    struct pair *w = pairs_new(m->rows);
    for (const struct decimal *e = m->entries; e < m->entries + m->count; e++) {
        struct pair *sum = &w[e->row];
        number_parse(entry, e->word);
        mpfr_fma(sum->written, entry, v[e->col].written, sum->written, MPFR_RNDN);
        mpfr_set_d(entry, mpfr_get_d(entry, MPFR_RNDN), MPFR_RNDN);
        mpfr_fma(sum->rounded, entry, v[e->col].rounded, sum->rounded, MPFR_RNDN);
    }
    pairs_free(v, m->cols);
    return w;
}

/* The change of the product, relative to its size. It is NaN for a product that is zero both ways,
 * and for factors that are not finite as doubles, of which the export warns itself. */
static double relative_change(const struct decimals *left, const struct decimals *right) {
    MPFR_DECL_INIT(size, BITS);
    MPFR_DECL_INIT(change, BITS);
    struct pair *v = pairs_new(right->cols);
    uint64_t seed = 1;
    for (size_t k = 0; k < right->cols; k++) {
        mpfr_set_d(v[k].written, random_probe(&seed), MPFR_RNDN);
        mpfr_set(v[k].rounded, v[k].written, MPFR_RNDN);
    }
    v = apply(left, apply(right, v));
    mpfr_set_zero(size, 1);
    mpfr_set_zero(change, 1);
    for (size_t k = 0; k < left->rows; k++) {
        mpfr_sub(v[k].rounded, v[k].rounded, v[k].written, MPFR_RNDN);
        mpfr_fma(change, v[k].rounded, v[k].rounded, change, MPFR_RNDN);
        mpfr_fma(size, v[k].written, v[k].written, size, MPFR_RNDN);
    }
    pairs_free(v, left->rows);
    if (!mpfr_number_p(change))
        return NAN;
    mpfr_div(change, change, size, MPFR_RNDN);
    return sqrt(mpfr_get_d(change, MPFR_RNDN));
}

static bool is_saved(const char *name, const struct export *what) {
    for (size_t k = 0; k < what->count; k++)
        if (strcmp(what->names[k], name) == 0)
            return true;
    return what->count == 0;
}

static bool check_product(const struct block *left, const struct block *right, struct error *err) {
    struct decimals a = {0}, b = {0};
    const bool ok = block_complex_decimals(&a, left, false, err) &&
                    block_complex_decimals(&b, right, false, err);
    if (ok && (a.imag || b.imag)) {
        decimals_to_real_form(&a);
        decimals_to_real_form(&b);
    }
    const double change = ok ? relative_change(&a, &b) : NAN;
    if (change > pow(10, -ENOUGH_DIGITS))
        report_note("warning: %s and %s need more digits than a double has: rounding them changes "
                    "the product %s*%s by about %.0e times its size; vs-show --digits all --csv "
                    "keeps every digit",
                    left->name, right->name, left->name, right->name, change);
    decimals_clear(&a);
    decimals_clear(&b);
    return ok;
}

bool loss_report(const struct stream *stream, const struct export *what, struct error *err) {
    for (size_t k = 0; k < sizeof PRODUCTS / sizeof *PRODUCTS; k++) {
        const struct block *left = stream_peek(stream, PRODUCTS[k].left),
                           *right = stream_peek(stream, PRODUCTS[k].right);
        if (left && right && (is_saved(left->name, what) || is_saved(right->name, what)) &&
            block_has_numbers(left) && block_has_numbers(right) && left->cols == right->rows &&
            !check_product(left, right, err))
            return false;
    }
    return true;
}
