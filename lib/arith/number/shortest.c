/* Finds the shortest decimal by trial: it prints more and more digits, until they fall inside the
 * interval of numbers that round to the one given. */
#include "arith/number/shortest.h"

#include "arith/number/mag.h"
#include "arith/number/number.h"

/* With this many bits, a decimal of up to 21 digits is either an end of the interval exactly, or
 * well apart from it. */
enum { WORKING_BITS = 192 };

struct interval {
    mpfr_srcptr low, high;
    bool closed; /* a tie goes to the even significand */
};

/* Appends x to this many digits, unless that would lie outside the interval. */
static bool try_digits(struct text *out, mpfr_srcptr x, long digits, struct interval interval) {
    MPFR_DECL_INIT(printed, WORKING_BITS);
    const size_t start = out->length;
    number_print(out, x, digits);
    number_parse(printed, out->data + start);
    const int above = mpfr_cmp(printed, interval.low), below = mpfr_cmp(interval.high, printed);
    if (interval.closed ? above >= 0 && below >= 0 : above > 0 && below > 0)
        return true;
    out->length = start;
    return false;
}

/* y = x + part × 2^power */
static void set_offset(mpfr_ptr y, mpfr_srcptr x, double part, int power) {
    mpfr_set_d(y, part, MPFR_RNDN);
    mpfr_mul_2si(y, y, power, MPFR_RNDN);
    mpfr_add(y, y, x, MPFR_RNDN);
}

void number_print_shortest(struct text *out, struct binary_float x, struct float_format format) {
    MPFR_DECL_INIT(value, WORKING_BITS);
    MPFR_DECL_INIT(low, WORKING_BITS);
    MPFR_DECL_INIT(high, WORKING_BITS);
    MPFR_DECL_INIT(centre, WORKING_BITS);
    if (x.significand == 0) {
        text_putc(out, '0');
        return;
    }
    /* Below a power of two the numbers lie twice as close, so its interval is lopsided. The decimal
     * nearest to the centre may then fit where the one nearest to the number does not. */
    const uint64_t leading_bit = UINT64_C(1) << (format.precision - 1);
    const bool lopsided = x.significand == leading_bit && x.power > format.least_power;
    mpfr_set_uj_2exp(value, x.significand, x.power, MPFR_RNDN);
    set_offset(low, value, lopsided ? -0.25 : -0.5, x.power);
    set_offset(high, value, 0.5, x.power);
    if (lopsided)
        set_offset(centre, value, 0.125, x.power);
    const struct interval interval = {low, high, x.significand % 2 == 0};

    /* Any decimal of this many digits survives rounding to a normal number, so a shorter one shows
     * itself by trailing zeros, which are not printed. */
    long digits = x.significand < leading_bit ? 1 : (long)((format.precision - 1) / BITS_PER_DIGIT);
    if (x.negative)
        text_putc(out, '-');
    while (!try_digits(out, value, digits, interval) &&
           !(lopsided && try_digits(out, centre, digits, interval)))
        digits++;
}
