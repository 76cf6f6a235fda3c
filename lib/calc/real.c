/* Evaluates a tree whose values are all single numbers, in complex balls. */
#include "calc/real.h"

#include "arith/ball/precision.h"
#include "calc/scalar/functions.h"

#include <string.h>

enum { GUARD_BITS = 32, MOST_EXTRA_BITS = 1 << 14 };

struct real_task {
    const struct expression *whole;
    const char *variable;
    mpfr_srcptr at;
    struct ball value;
};

static bool evaluate(struct cball *z, const struct expression *e, const struct real_task *task,
                     struct error *err);

static bool evaluate_name(struct cball *z, const struct expression *e, const struct real_task *task,
                          struct error *err) {
    if (task->variable && strcmp(e->word, task->variable) == 0) {
        ball_set_mpfr(&z->re, task->at, ZERO_RADIUS);
        return true;
    }
    return scalar_constant(z, e->word) || FAIL_AT(err, e->place, "%s is not a number%s%s", e->word,
                                                  task->variable ? "; the variable is " : "",
                                                  task->variable ? task->variable : "");
}

static bool evaluate_call(struct cball *z, const struct expression *e, const struct real_task *task,
                          struct error *err) {
    const struct scalar_function *f =
        e->parts[0]->kind == EXPRESSION_NAME ? scalar_function_named(e->parts[0]->word) : NULL;
    if (!f || e->count != 2)
        return FAIL_AT(err, e->place, "this is not a function of one number");
    if (!evaluate(z, e->parts[1], task, err))
        return false;
    if (f->only_real && !cball_is_real(z))
        return FAIL_AT(err, e->place, "%s takes a real number", f->name);
    f->apply(z, z);
    return true;
}

static bool evaluate_operation(struct cball *z, cball_operation *operation,
                               const struct expression *a, const struct expression *b,
                               const struct real_task *task, struct error *err) {
    struct cball other;
    cball_init(&other, mpfr_get_prec(z->re.mid));
    const bool ok = evaluate(z, a, task, err) && evaluate(&other, b, task, err);
    if (ok)
        operation(z, z, &other);
    cball_clear(&other);
    return ok;
}

static bool evaluate_node(struct cball *z, const struct expression *e, const struct real_task *task,
                          struct error *err) {
    struct expression *const *part = e->parts;
    switch (e->kind) {
    case EXPRESSION_NUMBER:
    case EXPRESSION_IMAGINARY:
        ball_set_word(e->kind == EXPRESSION_NUMBER ? &z->re : &z->im, e->word);
        return true;
    case EXPRESSION_NAME:
        return evaluate_name(z, e, task, err);
    case EXPRESSION_APPLY:
        return evaluate_call(z, e, task, err);
    case EXPRESSION_NEGATE:
        if (!evaluate(z, part[0], task, err))
            return false;
        cball_neg(z, z);
        return true;
    case EXPRESSION_ADD:
        return evaluate_operation(z, cball_add, part[0], part[1], task, err);
    case EXPRESSION_SUBTRACT:
        return evaluate_operation(z, cball_sub, part[0], part[1], task, err);
    case EXPRESSION_MULTIPLY:
    case EXPRESSION_MULTIPLY_ENTRIES:
        return evaluate_operation(z, cball_mul, part[0], part[1], task, err);
    case EXPRESSION_DIVIDE:
    case EXPRESSION_DIVIDE_ENTRIES:
        return evaluate_operation(z, cball_div, part[0], part[1], task, err);
    case EXPRESSION_LEFT_DIVIDE:
    case EXPRESSION_LEFT_DIVIDE_ENTRIES:
        return evaluate_operation(z, cball_div, part[1], part[0], task, err);
    case EXPRESSION_POWER:
    case EXPRESSION_POWER_ENTRIES:
        return evaluate_operation(z, cball_pow, part[0], part[1], task, err);
    default:
        return FAIL_AT(err, e->place, "only a single number can stand here");
    }
}

/* `z` must be zero. */
static bool evaluate(struct cball *z, const struct expression *e, const struct real_task *task,
                     struct error *err) {
    return evaluate_node(z, e, task, err) &&
           (!cball_fault(z) || FAIL_AT(err, e->place, "the result %s", cball_fault(z)));
}

static enum attempt_outcome attempt_value(void *context, struct attempt *attempt) {
    struct real_task *task = context;
    const double bits = (double)mpfr_get_prec(task->value.mid);
    struct cball z;
    cball_init(&z, attempt->prec);
    bool ok = evaluate(&z, task->whole, task, attempt->err);
    ok = ok &&
         (!ball_sign(&z.im) || FAIL_AT(attempt->err, task->whole->place, "the result is not real"));
    z.re.radius.rounding = mag_add(z.re.radius.rounding, ball_upper(&z.im));
    const struct mag allowed =
        ball_sign(&z.re) ? mag_mul_2exp(mag_of(z.re.mid), -bits) : mag_2exp(-2 * bits);
    const double missing = mag_bits_over(radius_total(z.re.radius), allowed);
    ball_set(&task->value, &z.re);
    cball_clear(&z);
    return !ok ? ATTEMPT_FAILED : missing <= 0 ? ATTEMPT_DONE : attempt_short_by(attempt, missing);
}

bool calc_real_at(mpfr_ptr value, struct bound *error, const struct expression *e,
                  const char *variable, mpfr_srcptr at, struct error *err) {
    const mpfr_prec_t prec = mpfr_get_prec(value);
    const struct precision_plan plan = {prec + GUARD_BITS, 4 * prec + MOST_EXTRA_BITS,
                                        "before the expression had a value; it may have a pole"};
    struct real_task task = {e, variable, at};
    ball_init(&task.value, prec);
    const bool ok = precision_search(&plan, attempt_value, &task, err);
    mpfr_set(value, task.value.mid, MPFR_RNDN);
    if (error)
        error->at_most = mag_with_margin(radius_total(task.value.radius));
    ball_clear(&task.value);
    return ok;
}
