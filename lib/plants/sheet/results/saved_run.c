/* Reads a trajectory and the controller that produced it. */
#include "plants/sheet/results/saved_run.h"

#include "arith/ball/claim.h"
#include "arith/number/number.h"
#include "base/choice.h"
#include "base/memory.h"
#include "io/stream/accuracy.h"
#include "io/stream/get.h"
#include "sim/run_blocks.h"

#include <stdlib.h>
#include <string.h>

/* A label covers the printing of X and a margin, which take the rest. So a result that is as good
 * as X keeps the label of X when it is printed in its turn. */
static const double LABEL_SHARE = 0.994;

/* Every digit written counts, since the height may lie in the last ones. */
static bool read_samples(struct mat *m, const struct stream *stream, const char *name, size_t rows,
                         size_t cols, long digits, struct error *err) {
    struct decimals words;
    if (!stream_get_shaped(&words, stream, name, rows, cols, "to match X", err))
        return false;
    for (size_t k = 0; k < words.count; k++) {
        const long written = (long)number_parts(words.entries[k].word).digits;
        digits = written > digits ? written : digits;
    }
    const mpfr_prec_t prec = 64 * (bits_for_digits(digits + GUARD_DIGITS) / 64) + 63;
    const bool fits =
        memory_check(3 * (double)(words.rows * words.cols) * mat_entry_bytes(prec), name, err);
    if (fits)
        mat_init_decimals(m, &words, prec);
    decimals_clear(&words);
    return fits;
}

/* Leaves the error as it is if the block is missing. */
static bool read_error(struct estimate *error, const struct stream *stream, const char *name,
                       struct error *err) {
    struct mat value = {0};
    if (!stream_find(stream, name))
        return true;
    if (!read_samples(&value, stream, name, 1, 1, 1, err))
        return false;
    error->about = mat_magnitude(&value, 0, 0);
    mat_clear(&value);
    return true;
}

/* The label of a simulated X accounts for B and K already. */
static bool read_accuracy(struct saved_run *run, const struct stream *stream, long asked,
                          struct error *err) {
    struct decimals x;
    if (!stream_get(&x, stream, "X", err))
        return false;
    struct input_digits input = saved_run_matrix_digits(run), own = {0};
    input_digits_add(&own, &x);
    input_digits_add(&input, &x);
    run->simulated = x.digits > 0 && stream_peek(stream, "intensity_error");
    if (run->simulated && !stream_peek(stream, "energy_error")) /* an older stream names no cure */
        strcpy(input.cure, "vs-simulate --digits");
    else if (run->simulated)
        input = own;
    run->goal = digits_goal("vs-energy", asked, input);
    run->state_error.about =
        own.carried ? mag_scale(digits_error(own.carried), LABEL_SHARE) : MAG_ZERO;
    run->energy_error = run->intensity_error = (struct estimate){MAG_ZERO};
    decimals_clear(&x);
    return read_error(&run->energy_error, stream, "energy_error", err) &&
           read_error(&run->intensity_error, stream, "intensity_error", err);
}

static bool read_control(struct saved_run *run, const struct stream *stream, size_t states,
                         struct error *err) {
    run->plant = run_may_have_had(stream, "plant")
                     ? plant_stream_recover(&run->other_plant, stream, err)
                     : stream;
    if (!run->plant)
        return false;
    const struct block *b = stream_peek(run->plant, "B");
    struct controller *c = &run->controller;
    double misplaced = 0; /* a B_applied may be left from an earlier run in the same stream */
    run->inputs = b ? b->cols : 0;
    run->bits = PREC_DOUBLE + 1; /* unless the stream says that double has sufficed */
    if (!stream_get_choice(AS_CHOICE(&run->actuation), stream, "actuation", ACTUATION_NAMES, err))
        return false;
    const bool matched = run->actuation == ACTUATION_MATCHED;
    if (!run_blocks_read_controller(c, &run->failed, stream, matched, err))
        return false;
    const bool controlled = c->feedback != FEEDBACK_NONE;
    const unsigned parts =
        (controlled ? SHEET_B : 0) | (stream_find(stream, "modes") ? SHEET_FINER : 0);
    return sheet_system_read(&run->system, run->plant, states, parts, err) &&
           sheet_system_read_basis(c, stream, err) &&
           (!controlled || run->system.b.cols == c->k.rows ||
            FAIL_INPUT(err, "the shapes do not fit: the plant's B must match K")) &&
           (!matched ||
            (stream_get_double(&run->bits, stream, "bits", err) &&
             sheet_system_read(&run->design, stream, ANY_SIZE, SHEET_ACTUATORS, err))) &&
           stream_get_double(&misplaced, stream, "misplaced", err) &&
           (!controlled || (misplaced == 0 && !sheet_system_needs_actuators(&run->system, c)) ||
            stream_get_shaped(&run->applied_b, stream, "B_applied", states, run->inputs,
                              "to match B", err));
}

bool saved_run_read(struct saved_run *run, const struct stream *stream, long asked,
                    struct error *err) {
    const struct block *x = stream_require(stream, "X", err);
    *run = (struct saved_run){0};
    if (!x || !read_control(run, stream, x->cols, err) || !read_accuracy(run, stream, asked, err))
        return false;
    const long digits = run->goal.carried;
    run->from_points = stream_peek(stream, "from_points");
    if (!read_samples(&run->x, stream, "X", x->rows, x->cols, digits, err) ||
        !read_samples(&run->t, stream, "t", x->rows, 1, digits, err))
        return false;
    /* An estimate has room for the states of the design, if those are more than the sheet's. */
    const bool output = run->controller.feedback == FEEDBACK_OUTPUT;
    const size_t designed = run->controller.k.cols,
                 pending =
                     stream_peek(stream, "X_pending") ? stream_peek(stream, "X_pending")->rows : 0;
    const size_t seen = output && designed > x->cols
                            ? (designed + PER_WAVENUMBER - 1) / PER_WAVENUMBER * PER_WAVENUMBER
                            : x->cols;
    const struct {
        struct mat *to;
        const char *name;
        size_t rows, cols;
    } optional[] = {{&run->rest, "X_rest", x->rows, 4},
                    {&run->held, "X_held", x->rows, seen},
                    {&run->held_rest, "X_held_rest", x->rows, 4},
                    {&run->pending, "X_pending", pending, seen},
                    {&run->pending_rest, "X_pending_rest", pending, 4}};
    for (size_t k = 0; k < sizeof optional / sizeof *optional; k++)
        if (stream_find(stream, optional[k].name) &&
            !read_samples(optional[k].to, stream, optional[k].name, optional[k].rows,
                          optional[k].cols, digits, err))
            return false;
    return (designed <= seen ||
            FAIL_INPUT(err, "the shapes do not fit: K has more states than X")) &&
           (!output || read_samples(&run->estimate, stream, "Xhat", x->rows, seen, digits, err));
}

bool saved_run_carry_plant(struct stream *design, const struct plant_stream *plant,
                           struct error *err) {
    struct text names = {0};
    text_puts(&names, "N A B Q R S C H actuator actuators basis constrained");
    for (size_t k = 0; PHYSICS_REGISTRY[k]; k++)
        text_printf(&names, " %s", PHYSICS_REGISTRY[k]->name);
    const bool ok = plant_stream_carry(design, plant, names.data, err);
    text_clear(&names);
    return ok;
}

struct estimate saved_run_entry_error(const struct saved_run *run) {
    const struct mag of_printing = digits_error(run->goal.input.carried + GUARD_DIGITS);
    const struct mag of_run = mag_add(mag_scale(run->energy_error.about, 0.5), of_printing);
    const bool estimated = run->simulated && !mag_is_zero(run->energy_error.about);
    return estimated && mag_lt(of_run, run->state_error.about) ? (struct estimate){of_run}
                                                               : run->state_error;
}

void saved_run_mark_estimates(struct stream *stream) {
    static const char *const names[] = {"X",           "Xhat",           "X_rest",      "X_held",
                                        "X_held_rest", "spectrum",       "intensities", "shape",
                                        "geometry",    "geometry_error", "t_singular",  "flow"};
    for (size_t k = 0; k < sizeof names / sizeof *names; k++) {
        const struct block *block = stream_peek(stream, names[k]);
        if (block && block->digits && !block_is_estimated(block))
            stream_add_comment(stream, names[k], "accuracy", ACCURACY_ESTIMATED);
    }
}

bool saved_run_claim(struct digits *claim, const struct saved_run *run, const char *name,
                     struct estimate error, struct error *err) {
    return digits_estimate(claim, name, &run->goal, estimate_max(run->state_error, error), err);
}

bool saved_run_claim_derived(struct digits *claim, const struct saved_run *run, const char *name,
                             struct estimate error, struct error *err) {
    struct digits_goal goal = run->goal;
    const double supported = floor(mag_bits_over(digits_error(0), error.about) / BITS_PER_DIGIT);
    if (!goal.asked)
        goal.wanted = lround(fmax(1, fmin((double)goal.wanted, supported)));
    return digits_estimate(claim, name, &goal, error, err);
}

void saved_run_clear(struct saved_run *run) {
    sheet_system_clear(&run->system);
    sheet_system_clear(&run->design);
    controller_clear(&run->controller);
    plant_stream_clear(&run->other_plant);
    decimals_clear(&run->applied_b);
    MAT_CLEAR(&run->t, &run->x, &run->estimate, &run->rest, &run->held, &run->held_rest,
              &run->pending, &run->pending_rest);
    free(run->failed);
}

void saved_run_coefficients(struct mat *coefficients, const struct ballmat *from_states,
                            const struct mat *states, const struct mat *rest, size_t i) {
    const size_t nyquist = coefficients->cols - PER_MODE;
    const size_t columns[] = {X_RE, Y_RE, nyquist + X_RE, nyquist + Y_RE};
    const struct mat x = mat_row(states, i);
    mat_zero(coefficients);
    ballmat_apply(coefficients, from_states, &x);
    for (size_t k = 0; k < rest->cols; k++)
        mpfr_set(coefficients->m + columns[k], mat_at(rest, i, k), MPFR_RNDN);
}
