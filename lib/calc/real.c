/* Settles one number, and takes its real part. */
#include "calc/real.h"

#include "arith/number/number.h"
#include "calc/evaluate.h"
#include "calc/matrix/exact.h"
#include "calc/settle.h"

#include <string.h>

struct real_task {
    const struct expression *whole;
    const char *variable;
    mpfr_srcptr at;
    mpfr_prec_t bits;
    const struct value *value, *ball;
};

static bool find_variable(const struct value **value, const char *name, struct calculation *c,
                          void *context) {
    const struct real_task *task = context;
    struct cball z;
    if (!task->variable || strcmp(name, task->variable) != 0)
        return false;
    cball_init(&z, c->prec);
    ball_set_mpfr(&z.re, task->at, ZERO_RADIUS);
    *value = value_of_number(c, &z);
    cball_clear(&z);
    return true;
}

static bool attempt_value(void *context, struct calculation *c, struct shortfall *shortfall) {
    struct real_task *task = context;
    if (!evaluate(&task->value, 1, task->whole, c, (struct scope){find_variable, task}))
        return false;
    if (!value_is_scalar(task->value))
        return FAIL_AT(c->err, task->whole->place, "expected a single number, found %zu x %zu",
                       SHAPE_OF(task->value));
    shortfall_add(shortfall, task->value, SCALE_ROW, task->bits);
    if (!(task->ball = value_ball(c, task->value)))
        return false;
    const struct ballmat *im = &task->ball->im;
    return im->count == 0 || mag_le(mag_of(ballmat_value(im, 0)), radius_total(im->radius[0])) ||
           FAIL_AT(c->err, task->whole->place, "the result is not real");
}

bool calc_real_at(mpfr_ptr value, struct bound *error, const struct expression *e,
                  const char *variable, mpfr_srcptr at, struct error *err) {
    struct real_task task = {e, variable, at, mpfr_get_prec(value)};
    struct calculation c = {.err = err};
    struct cball z;
    cball_init(&z, task.bits);
    const bool ok = calculation_settle(&c, task.bits, attempt_value, &task);
    if (ok)
        value_get(&z, task.ball, 0, 0);
    mpfr_set(value, z.re.mid, MPFR_RNDN);
    if (error)
        error->at_most = mag_with_margin(mag_add(radius_total(z.re.radius), ball_upper(&z.im)));
    cball_clear(&z);
    calculation_clear(&c);
    return ok;
}

static bool append_value(struct text *word, const struct real_task *task, long digits,
                         struct error *err) {
    struct decimals exact;
    struct cball z;
    if (decimals_init_exact(&exact, task->value)) {
        text_puts(word, decimals_word(&exact, 0, 0));
        decimals_clear(&exact);
        return true;
    }
    cball_init(&z, task->bits);
    value_get(&z, task->ball, 0, 0);
    const bool resolved = ball_sign(&z.re) != 0;
    number_print(word, z.re.mid, digits);
    cball_clear(&z);
    return resolved || FAIL_AT(err, task->whole->place, "the result cannot be told from zero");
}

bool calc_real_word(struct text *word, const char *text, long digits, struct error *err) {
    const size_t start = word->length;
    const char *end;
    enum word_kind kind = number_scan(text, &end);
    if (kind != WORD_MALFORMED && !*end) {
        text_puts(word, text);
    } else {
        struct expression *e = expression_parse(text, err);
        struct real_task task = {e, .bits = bits_for_digits(digits + GUARD_DIGITS)};
        struct calculation c = {.err = err};
        const bool ok = e && calculation_settle(&c, task.bits, attempt_value, &task) &&
                        append_value(word, &task, digits, err);
        calculation_clear(&c);
        expression_free(e);
        if (!ok) {
            err->status = STATUS_BAD_INPUT;
            error_prefix(err, "'%.40s' is not a number", text);
            return false;
        }
        kind = number_scan(word->data + start, &end);
    }
    return kind <= WORD_NUMBER || FAIL_INPUT(err, "'%.40s' %s", text, number_complaint(kind));
}
