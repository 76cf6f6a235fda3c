/* Each table is first found in plain ball arithmetic. If that overstates what the rounding of the
 * input does, the nominal loop gives a second bound, and each entry gets the better of the two. */
#include "control/response/course.h"

#include "control/response/nominal.h"

enum { SMALL_ORDER = 12, MOST_PASSES = 3, VARIED_LOSS_BITS = 10, MOST_DEVIATION_PREC = 4096 };

static struct digits_goal goal_of(const struct course *c) {
    struct input_digits input = loop_input_digits(&c->loop);
    input_digits_merge(&input, c->more_input);
    return table_goal(input, c->request->digits);
}

/* Takes the entries of the proved rows of `other` that the data leave less uncertain. If more
 * precision may improve on them, their rounding says so. */
static void take_better(struct ballmat *values, const struct ballmat *other,
                        const struct nominal_run *run) {
    for (size_t k = 0; k < values->count; k++) {
        struct radius *radius = &values->radius[k];
        if (run->proved[k / values->cols] && mag_lt(other->radius[k].data, radius->data))
            table_copy_entry(values, k / values->cols, k % values->cols, other, k);
        if (run->deviation.imprecise && values->values.prec < MOST_DEVIATION_PREC)
            mag_raise(&radius->rounding, radius->data);
    }
}

/* The second bound fills a matrix that was pruned, and costs several runs. So it is sought only if
 * the first is this much less accurate than the input. */
static double tolerated_loss_bits(const struct forced *f) {
    enum { MOST_FILLED = 64, SMALL_LOSS_BITS = 6, LOSS_BITS = 20 };
    if (f->a.rows > MOST_FILLED && f->feedback.count > 0 && 4 * f->b.cols > f->a.rows)
        return INFINITY;
    return f->a.rows <= SMALL_ORDER ? SMALL_LOSS_BITS : LOSS_BITS;
}

/* Returns whether the nominal loop was run to its end. */
static bool try_pass(struct ballmat *values, const struct recorder *r, size_t end,
                     bool variations) {
    struct nominal_run run;
    struct ballmat other = {0};
    const bool ran = nominal_run_init(&run, r->forced, end, variations) &&
                     r->course->find(&other, r, &run.propagation);
    if (ran)
        take_better(values, &other, &run);
    nominal_run_clear(&run);
    ballmat_clear(&other);
    return ran;
}

/* Each pass suits its bound to the row that is then the worst, and serves the rows before it too.
 * Returns whether there was a pass that ran. */
static bool tighten(struct ballmat *values, const struct recorder *r, const struct course *c) {
    const struct digits_goal goal = goal_of(c);
    const double loss_bits = tolerated_loss_bits(r->forced);
    size_t end = values->rows - 1;
    if (table_loosest_row(values, &goal, loss_bits) > end || !try_pass(values, r, end, false))
        return false;
    if (r->forced->a.rows <= SMALL_ORDER &&
        table_loosest_row(values, &goal, VARIED_LOSS_BITS) <= end)
        try_pass(values, r, end, true);
    for (size_t pass = 1; pass < MOST_PASSES; pass++) {
        const size_t row = table_loosest_row(values, &goal, loss_bits);
        if (2 * row > end)
            break;
        end = row;
        try_pass(values, r, end, false);
    }
    return true;
}

static bool compute(struct ballmat *values, const struct ballmat *matrices,
                    const struct table *table, mpfr_prec_t bits, struct error *err) {
    const struct course *c = table->context;
    struct forced f;
    const struct recorder r = {c, &f, matrices, bits};
    bool ok = forced_init(&f, &c->loop, matrices, &c->schedule, c->forcing,
                          (size_t)c->request->input, err) &&
              (!c->start || c->start(&f, c->context, err));
    if (ok) {
        const struct propagation plain = {&f.a, &f.feedback, &f.jump, &f.initial, &c->schedule};
        /* If it is only the radii that leave the range, the nominal loop may still give bounds. */
        const bool in_range = c->find(values, &r, &plain);
        for (size_t k = 0; !in_range && k < values->count; k++)
            values->radius[k] = (struct radius){MAG_INFINITE, MAG_ZERO};
        ok = tighten(values, &r, c) || in_range || table_overflow(table, err);
    }
    forced_clear(&f);
    return ok;
}

bool course_put(struct stream *stream, struct course *c, struct table table, struct error *err) {
    enum { TIME_GUARD_BITS = 96 }; /* so that a row holds at its time as that is printed */
    const struct digits_goal goal = goal_of(c);
    struct mat times = {0};
    bool ok = schedule_init(&c->schedule, &c->loop.system.formulation, c->request->time,
                            (size_t)c->request->samples, err);
    if (ok) {
        schedule_init_times(&times, &c->schedule, digits_goal_bits(&goal) + TIME_GUARD_BITS);
        table.keys = &times;
        table.compute = compute;
        table.context = c;
        /* Only a loop that steps can come to rest in a finite time. */
        table.may_vanish = table.may_vanish || c->schedule.timing != TIMING_CONTINUOUS;
        ok = table_put(stream, &table, &c->loop, &goal, err);
    }
    mat_clear(&times);
    schedule_clear(&c->schedule);
    return ok;
}
