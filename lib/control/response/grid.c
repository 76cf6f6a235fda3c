/* Chooses the frequencies of a table. */
#include "control/response/grid.h"

#include "arith/number/number.h"
#include "base/memory.h"
#include "calc/real.h"

#include <stdlib.h>
#include <string.h>

enum {
    DEFAULT_SAMPLES = 100,
    /* The frequencies between the ends are rounded to this many digits, or more in a narrow range,
     * so that they are exact as they are printed. */
    FREQUENCY_DIGITS = 15,
    NOISE_BITS = 8,
    STEP_DIGITS = 3, /* the fewest to which the gap between two frequencies is kept */
};

enum { FORMULA_DIGITS = 64 }; /* to which an end such as pi is rounded */

static const double HIGHEST_FREQUENCY = 1e300;

/* A precision that holds both ends of the range, and tells the frequencies between them apart. */
static mpfr_prec_t grid_prec(const struct frequency_range *range) {
    enum { SPARE_BITS = 128 };
    const size_t longest =
        range->low.length > range->high.length ? range->low.length : range->high.length;
    return bits_for_digits((long)longest) + SPARE_BITS;
}

static bool parse_end(mpfr_ptr value, const char *word, struct error *err) {
    number_parse(value, word);
    return fabs(mpfr_get_d(value, MPFR_RNDN)) <= HIGHEST_FREQUENCY ||
           FAIL_INPUT(err, "--frequencies: %.40s is out of range: the limit is %g", word,
                      HIGHEST_FREQUENCY);
}

bool frequency_range_init(struct frequency_range *range, const char *text, struct error *err) {
    const char *colon = strchr(text, ':');
    struct mat ends;
    *range = (struct frequency_range){0};
    if (!colon)
        return FAIL_INPUT(err, "--frequencies takes LOW:HIGH, such as 0.01:100, not '%.40s'", text);
    char *low = memory_strndup(text, (size_t)(colon - text));
    const bool read = calc_real_word(&range->low, low, FORMULA_DIGITS, err) &&
                      calc_real_word(&range->high, colon + 1, FORMULA_DIGITS, err);
    free(low);
    if (!read) {
        error_prefix(err, "--frequencies");
        return false;
    }
    mat_init(&ends, 1, 2, grid_prec(range));
    const bool ok = parse_end(ends.m, text_string(&range->low), err) &&
                    parse_end(ends.m + 1, text_string(&range->high), err) &&
                    (mpfr_lessequal_p(ends.m, ends.m + 1) ||
                     FAIL_INPUT(err, "--frequencies: LOW is above HIGH in '%.40s'", text));
    mat_clear(&ends);
    return ok;
}

void frequency_range_clear(struct frequency_range *range) {
    text_clear(&range->low);
    text_clear(&range->high);
}

/* Frequency k of those from 0 to `last`, in equal ratios, or in equal steps if the range holds 0.
 */
static void place(mpfr_ptr omega, mpfr_srcptr low, mpfr_srcptr high, size_t k, size_t last) {
    struct scratch scratch;
    mpfr_ptr other = scratch_init(&scratch, mpfr_get_prec(omega));
    if (mpfr_sgn(low) * mpfr_sgn(high) > 0) {
        mpfr_set_ui(omega, k, MPFR_RNDN);
        mpfr_div_ui(omega, omega, last, MPFR_RNDN);
        mpfr_div(other, high, low, MPFR_RNDN);
        mpfr_pow(omega, other, omega, MPFR_RNDN);
        mpfr_mul(omega, omega, low, MPFR_RNDN);
    } else {
        mpfr_mul_ui(other, low, last - k, MPFR_RNDN);
        mpfr_mul_ui(omega, high, k, MPFR_RNDN);
        mpfr_add(omega, omega, other, MPFR_RNDN);
        if (mag_bits_over(mag_of(other), mag_of(omega)) > (double)mpfr_get_prec(omega) - NOISE_BITS)
            mpfr_set_zero(omega, 1);
        mpfr_div_ui(omega, omega, last, MPFR_RNDN);
    }
    scratch_clear(&scratch);
}

/* Returns the number of frequencies. */
static size_t init_grid(struct text **words, const struct frequency_range *range, size_t samples) {
    mpfr_t low, high, omega;
    mpfr_inits2(grid_prec(range), low, high, omega, (mpfr_ptr)0);
    number_parse(low, range->low.data);
    number_parse(high, range->high.data);
    const size_t last = mpfr_equal_p(low, high) ? 0 : samples;
    mpfr_sub(omega, high, low, MPFR_RNDN);
    const double gap_bits =
        mag_bits_over(mag_scale(mag_max(mag_of(low), mag_of(high)), (double)last), mag_of(omega));
    const long digits = lround(fmax(FREQUENCY_DIGITS, gap_bits / BITS_PER_DIGIT + STEP_DIGITS));
    *words = memory_alloc(last + 1, sizeof **words);
    text_puts(&(*words)[0], range->low.data);
    if (last > 0)
        text_puts(&(*words)[last], range->high.data);
    for (size_t k = 1; k < last; k++) {
        place(omega, low, high, k, last);
        number_print(&(*words)[k], omega, digits);
    }
    mpfr_clears(low, high, omega, (mpfr_ptr)0);
    return last + 1;
}

void frequency_grid_init(struct frequency_grid *grid, const struct frequency_range *range,
                         long samples) {
    const size_t count =
        init_grid(&grid->words, range, samples ? (size_t)samples : DEFAULT_SAMPLES);
    mat_init(&grid->omegas, count, 1, grid_prec(range));
    for (size_t k = 0; k < count; k++)
        number_parse(mat_at(&grid->omegas, k, 0), grid->words[k].data);
}

void frequency_grid_clear(struct frequency_grid *grid) {
    for (size_t k = 0; k < grid->omegas.rows; k++)
        text_clear(&grid->words[k]);
    free(grid->words);
    mat_clear(&grid->omegas);
}
