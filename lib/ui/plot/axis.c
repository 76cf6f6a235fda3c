/* Chooses the range, unit and tics of an axis from the logarithms of its values. */
#include "ui/plot/axis.h"

#include "arith/number/mag.h"
#include "arith/number/number.h"
#include "base/memory.h"
#include "calc/real.h"
#include "ui/plot/gnuplot.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

struct value value_of_word(const char *word) {
    MPFR_DECL_INIT(x, 64); /* the logarithm is a double, so more bits would not be used */
    const char *end;
    if (number_scan(word, &end) == WORD_NOT_FINITE)
        return (struct value){false, NAN};
    number_parse(x, word);
    return (struct value){mpfr_sgn(x) < 0, mag_of(x).log2 / BITS_PER_DIGIT};
}

struct value value_of_double(double x) {
    return (struct value){x < 0, isfinite(x) ? log10(fabs(x)) : NAN};
}

double value_to_double(struct value value) {
    return (value.negative ? -1 : 1) * pow(10, value.power);
}

struct value value_hypot(struct value a, struct value b) {
    if (isnan(a.power) || isnan(b.power))
        return NO_VALUE;
    const double top = fmax(a.power, b.power), low = fmin(a.power, b.power);
    return (struct value){false, isinf(low) ? top : top + log10(hypot(1, pow(10, low - top)))};
}

struct axis axis_empty(bool logarithmic) {
    return (struct axis){logarithmic, NO_VALUE, NO_VALUE, {NO_VALUE, NO_VALUE}};
}

/* It is false if either is NAN. */
static bool is_below(struct value a, struct value b) {
    if (isnan(a.power) || isnan(b.power))
        return false;
    if (a.negative != b.negative)
        return a.negative;
    return a.negative ? a.power > b.power : a.power < b.power;
}

static bool parse_limit(struct value *limit, const char *start, size_t length) {
    char *formula = memory_strndup(start, length);
    struct text word = {0};
    struct error ignored;
    const bool valid = length > 0 && calc_real_word(&word, formula, DBL_DECIMAL_DIG, &ignored);
    *limit = valid ? value_of_word(word.data) : NO_VALUE;
    text_clear(&word);
    free(formula);
    return valid || length == 0;
}

bool limits_parse(struct limits *limits, const char *option, const char *text, struct error *err) {
    *limits = (struct limits){NO_VALUE, NO_VALUE};
    const char *colon = text ? strchr(text, ':') : NULL;
    return !text ||
           (colon && parse_limit(&limits->low, text, (size_t)(colon - text)) &&
            parse_limit(&limits->high, colon + 1, strlen(colon + 1)) &&
            (colon == text || !colon[1] || is_below(limits->low, limits->high))) ||
           FAIL_INPUT(err,
                      "%s: '%.40s' is not a range such as 0:5, 1e-20: or :3, with the lower "
                      "end first",
                      option, text);
}

bool axis_admits(const struct axis *axis, struct value value) {
    return !is_below(value, axis->limits.low) && !is_below(axis->limits.high, value);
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

void axis_surround_origin(struct axis *axis) {
    static const double ROOM = 0.02; /* in decades at the ends, and as a fraction around zero */
    axis_include(axis, value_of_double(0));
    const double top = fmax(axis->low.power, axis->high.power);
    axis_include(axis, (struct value){axis->low.negative, axis->low.power + ROOM});
    axis_include(axis, (struct value){axis->high.negative, axis->high.power + ROOM});
    axis_include(axis, (struct value){false, top + log10(ROOM)});
    axis_include(axis, (struct value){true, top + log10(ROOM)});
}

/* The ends of the axis: a limit where there is one, and otherwise the extreme value. */
static struct limits ends_of(const struct axis *axis) {
    const struct limits *fixed = &axis->limits;
    struct limits ends = {isnan(fixed->low.power) ? axis->low : fixed->low,
                          isnan(fixed->high.power) ? axis->high : fixed->high};
    if (isnan(ends.low.power) || (isnan(fixed->low.power) && is_below(ends.high, ends.low)))
        ends.low = ends.high;
    if (isnan(ends.high.power) || is_below(ends.high, ends.low))
        ends.high = ends.low;
    return ends;
}

bool axis_check(const struct axis *axis, const char *option, struct error *err) {
    const struct value ends[] = {axis->limits.low, axis->limits.high};
    for (size_t k = 0; axis->logarithmic && k < 2; k++)
        if (ends[k].negative || isinf(ends[k].power))
            return FAIL_INPUT(err, "%s: the axis is logarithmic, so its ends must be above 0",
                              option);
    return true;
}

/* The power of ten that a linear axis counts in. */
static double unit_of(const struct axis *axis) {
    enum { PLAIN_REACH = 4 }; /* from 1e-4 to 1e4, tics are short enough without an exponent */
    static const double SLACK = 1e-9; /* keeps a rounded power of ten in its own decade */
    const struct limits ends = ends_of(axis);
    const double top = fmax(ends.low.power, ends.high.power);
    return !axis->logarithmic && isfinite(top) && fabs(top) > PLAIN_REACH ? floor(top + SLACK) : 0;
}

double axes_aspect(const struct axis *x, const struct axis *y) {
    static const double MOST_ASPECT = 5;
    const struct limits a = ends_of(x), b = ends_of(y);
    const double aspect = (value_to_double(a.high) - value_to_double(a.low)) /
                          (value_to_double(b.high) - value_to_double(b.low));
    return unit_of(x) == unit_of(y) && aspect <= MOST_ASPECT && aspect >= 1 / MOST_ASPECT ? aspect
                                                                                          : 0;
}

double axis_coordinate(const struct axis *axis, struct value value) {
    enum { FARTHEST = 8 }; /* decades; gnuplot cannot clip a line to a point much further out */
    if (axis->logarithmic)
        return isfinite(value.power) ? value.power : NAN;
    const double power = value.power - unit_of(axis);
    return value_to_double((struct value){value.negative, power > FARTHEST ? FARTHEST : power});
}

double round_step(double span, double parts) {
    const double decade = pow(10, floor(log10(span / parts))), ratio = span / parts / decade;
    return decade * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10);
}

static void describe_range(struct text *script, const struct axis *axis, const char *name,
                           double parts) {
    static const double SLACK = 1e-6; /* of a step, for the rounding in the logarithms */
    /* A range is widened if it is narrower than this, since its tics would all read alike. */
    static const double LEAST_DECADES = 1e-3, LEAST_RELATIVE_WIDTH = 1e-5;
    enum { GRAINS_PER_STEP = 4 }; /* a linear axis may end between tics, to waste less room */
    enum { EIGHTH_TURN = 45 };
    const struct limits ends = ends_of(axis);
    const bool empty = isnan(ends.low.power);
    bool low_fixed = !isnan(axis->limits.low.power), high_fixed = !isnan(axis->limits.high.power);
    double low = empty ? 0 : axis_coordinate(axis, ends.low);
    double high = empty ? 0 : axis_coordinate(axis, ends.high);
    if (high - low <= (axis->logarithmic ? LEAST_DECADES : LEAST_RELATIVE_WIDTH * fabs(high)) &&
        !(low_fixed && high_fixed && high > low)) {
        const double room = axis->logarithmic || high == 0 ? 1 : fabs(high) / 2;
        low -= low_fixed && !high_fixed ? 0 : room;
        high += high_fixed && !low_fixed ? 0 : room;
    }
    /* Limits may hold no whole decade, and the tics then fall between them. */
    const bool whole =
        axis->whole || (axis->logarithmic && !(low_fixed && high_fixed && high - low < 1));
    const double span = (high - low) * (1 - SLACK);
    const double step = axis->degrees && span > EIGHTH_TURN
                            ? EIGHTH_TURN * exp2(fmax(0, ceil(log2(span / parts / EIGHTH_TURN))))
                            : fmax(round_step(span, parts), whole);
    const double grain = axis->logarithmic ? step : fmax(step / GRAINS_PER_STEP, whole);
    text_printf(script, "set %srange [%.15g:%.15g]\nset %stics %.15g\n", name,
                low_fixed ? low : grain * floor(low / grain + SLACK),
                high_fixed ? high : grain * ceil(high / grain - SLACK), name, step);
}

void axis_describe(struct text *script, const struct axis *axis, const char *name,
                   const char *label, double parts, bool as_text) {
    describe_range(script, axis, name, parts);
    if (axis->logarithmic)
        text_printf(script, "set format %s '%s'\n", name, as_text ? "1e%.9g" : "10^{%.9g}");
    else if (unit_of(axis) != 0)
        text_printf(script, "set format %s '%%ge%.0f'\n", name, unit_of(axis));
    else
        text_printf(script, "set format %s '%%g'\n", name);
    text_printf(script, "set %slabel ", name);
    gnuplot_quote(script, label, strlen(label));
    text_puts(script, " noenhanced\n");
}

static int compare_doubles(const void *a, const void *b) {
    const double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

void sort_doubles(double *values, size_t count) {
    qsort(values, count, sizeof *values, compare_doubles);
}
