/* Chooses the range, unit and tics of an axis from the logarithms of its values. */
#include "plot/axis.h"

#include "number/mag.h"
#include "number/number.h"
#include "plot/gnuplot.h"

#include <string.h>

struct value value_of_word(const char *word) {
    MPFR_DECL_INIT(x, 64); /* the logarithm is a double, so more bits would not be used */
    const char *end;
    if (number_scan(word, &end) == WORD_NOT_FINITE)
        return (struct value){false, NAN};
    number_parse(x, word);
    return (struct value){mpfr_sgn(x) < 0, mag_of(x).log2 / BITS_PER_DIGIT};
}

struct axis axis_empty(bool logarithmic) {
    return (struct axis){logarithmic, {false, NAN}, {false, NAN}};
}

static bool is_below(struct value a, struct value b) {
    if (a.negative != b.negative)
        return a.negative;
    return a.negative ? a.power > b.power : a.power < b.power;
}

void axis_include(struct axis *axis, struct value value) {
    if (isnan(value.power) || (axis->logarithmic && isinf(value.power)))
        return;
    value.negative = value.negative && !axis->logarithmic;
    if (isnan(axis->low.power) || is_below(value, axis->low))
        axis->low = value;
    if (isnan(axis->high.power) || is_below(axis->high, value))
        axis->high = value;
}

/* The power of ten that a linear axis counts in. */
static double unit_of(const struct axis *axis) {
    enum { PLAIN_REACH = 4 }; /* from 1e-4 to 1e4, tics are short enough without an exponent */
    static const double SLACK = 1e-9; /* keeps a rounded power of ten in its own decade */
    const double top = fmax(axis->low.power, axis->high.power);
    return !axis->logarithmic && isfinite(top) && fabs(top) > PLAIN_REACH ? floor(top + SLACK) : 0;
}

double axis_coordinate(const struct axis *axis, struct value value) {
    if (axis->logarithmic)
        return isfinite(value.power) ? value.power : NAN;
    return (value.negative ? -1 : 1) * pow(10, value.power - unit_of(axis));
}

/* Returns the least step of the form 1, 2 or 5 times a power of ten that cuts `span` into at most
 * `parts` parts. */
static double round_step(double span, double parts) {
    const double decade = pow(10, floor(log10(span / parts))), ratio = span / parts / decade;
    return decade * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10);
}

static void describe_range(struct text *script, const struct axis *axis, const char *name,
                           double parts) {
    static const double SLACK = 1e-6; /* of a step, for the rounding in the logarithms */
    /* A range is widened if it is narrower than this, since its tics would all read alike. */
    static const double LEAST_DECADES = 1e-3, LEAST_RELATIVE_WIDTH = 1e-5;
    enum { GRAINS_PER_STEP = 4 }; /* a linear axis may end between tics, to waste less room */
    const bool empty = isnan(axis->low.power);
    double low = empty ? 0 : axis_coordinate(axis, axis->low);
    double high = empty ? 0 : axis_coordinate(axis, axis->high);
    if (high - low <= (axis->logarithmic ? LEAST_DECADES : LEAST_RELATIVE_WIDTH * fabs(high))) {
        const double room = axis->logarithmic || high == 0 ? 1 : fabs(high) / 2;
        low -= room;
        high += room;
    }
    const double step = fmax(round_step((high - low) * (1 - SLACK), parts), axis->logarithmic);
    const double grain = axis->logarithmic ? step : step / GRAINS_PER_STEP;
    text_printf(script, "set %srange [%.15g:%.15g]\nset %stics %.15g\n", name,
                grain * floor(low / grain + SLACK), grain * ceil(high / grain - SLACK), name, step);
}

void axis_describe(struct text *script, const struct axis *axis, const char *name,
                   const char *label, bool as_text) {
    enum { PARTS_IN_TEXT = 5, PARTS_IN_PICTURE = 8 }; /* as many as leave room for their labels */
    describe_range(script, axis, name, as_text ? PARTS_IN_TEXT : PARTS_IN_PICTURE);
    if (axis->logarithmic)
        text_printf(script, "set format %s '%s'\n", name, as_text ? "1e%.0f" : "10^{%.0f}");
    else if (unit_of(axis) != 0)
        text_printf(script, "set format %s '%%ge%.0f'\n", name, unit_of(axis));
    text_printf(script, "set %slabel ", name);
    gnuplot_quote(script, label, strlen(label));
    text_puts(script, " noenhanced\n");
}
