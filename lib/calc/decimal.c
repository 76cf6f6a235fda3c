/* Settles each entry on its own scale, so that the digits hold on whichever scale a reader takes.
 */
#include "calc/decimal.h"

#include "arith/number/number.h"
#include "calc/matrix/exact.h"
#include "calc/settle.h"

/* What is typed is worth more effort than a step of a long calculation. */
static const double EXACT_EFFORT = 1e10;

struct decimal_task {
    const struct expression *whole;
    struct scope scope;
    mpfr_prec_t bits;
    const struct value *value;
};

static bool attempt_decimals(void *context, struct calculation *c, struct shortfall *shortfall) {
    struct decimal_task *task = context;
    if (!evaluate(&task->value, 1, task->whole, c, task->scope))
        return false;
    shortfall_add(shortfall, task->value, SCALE_ENTRY, task->bits);
    return true;
}

static void round_part(struct decimals *d, struct text *words, const struct ballmat *s,
                       long digits) {
    for (size_t i = 0; i < s->rows; i++)
        for (size_t k = s->start[i]; k < s->start[i + 1]; k++) {
            if (mag_le(mag_of(ballmat_value(s, k)), mag_mul_2exp(s->radius[k].rounding, 1)))
                text_putc(words, '0');
            else
                number_print(words, ballmat_value(s, k), digits);
            text_putc(words, '\0');
            decimals_push(d, i, s->col[k], NULL);
        }
}

static bool check_exponents(const struct decimals *d, struct error *err) {
    for (size_t k = 0; k < d->count; k++) {
        const char *end;
        const enum word_kind kind = number_scan(d->entries[k].word, &end);
        if (kind > WORD_NUMBER)
            return FAIL_INPUT(err, "the result %s", number_complaint(kind));
    }
    return !d->imag || check_exponents(d->imag, err);
}

bool calc_decimals(struct decimals *d, bool *rounded, const struct expression *e,
                   struct scope scope, long digits, struct error *err) {
    struct decimal_task task = {e, scope, bits_for_digits(digits + GUARD_DIGITS)};
    struct calculation c = {.exact_effort = EXACT_EFFORT, .err = err};
    const struct value *ball = NULL;
    *d = (struct decimals){0};
    bool ok = calculation_settle(&c, task.bits, attempt_decimals, &task);
    *rounded = ok && !decimals_init_exact(d, task.value);
    if (*rounded && (ok = (ball = value_ball(&c, task.value)) != NULL)) {
        struct text words[2] = {{0}};
        *d = (struct decimals){.rows = value_rows(ball), .cols = value_cols(ball)};
        round_part(d, &words[0], &ball->re, digits);
        if (!value_is_real(ball))
            round_part(decimals_imag(d), &words[1], &ball->im, digits);
        decimals_finish(d, words);
    }
    calculation_clear(&c);
    ok = ok && check_exponents(d, err);
    if (!ok) {
        decimals_clear(d);
        err->status = STATUS_BAD_INPUT;
    }
    return ok;
}
