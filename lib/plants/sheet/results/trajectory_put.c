/* The blocks of vs-simulate(1) that belong to the sheet. */
#include "plants/sheet/results/trajectory_put.h"

#include "arith/ball/algebra.h"
#include "base/bounds.h"
#include "io/stream/accuracy.h"
#include "io/stream/put.h"
#include "plants/sheet/model/coordinates.h"
#include "sim/jumps.h"
#include "sim/run_blocks.h"

struct state_printer {
    const struct trajectory *run;
    struct mat rows; /* of coefficients */
    bool of_last;    /* all belong to the last sample */
    struct ballmat to_states, to_states_double;
    struct text zeros; /* " 0" for each state */
};

/* The height y = Im ζ is a difference of entries of X, and may be far smaller than they are. So a
 * row gets as many more digits as that takes. */
static void print_states(struct text *out, const void *context, size_t i) {
    const struct state_printer *r = context;
    const double extra =
        fmin(fmax(0, mag_bits_over(r->run->quality[r->of_last ? r->run->count - 1 : i].cancellation,
                                   MAG_ONE)) /
                 BITS_PER_DIGIT,
             MAX_DIGITS);
    const long digits = r->run->digits.written + lround(extra);
    struct mat sample = mat_row(&r->rows, i);
    const bool fast = mat_is_double(&sample) && digits <= FAST_DIGITS;
    const mpfr_prec_t prec = fast ? PREC_DOUBLE : bits_for_digits(digits) + 64;
    struct ballmat to_states = fast ? r->to_states_double : r->to_states;

    /* Most wavenumbers of a fine grid lie dormant. */
    const size_t reached =
        r->run->reached > 2 * (size_t)PER_MODE ? r->run->reached : 2 * (size_t)PER_MODE;
    sample.cols = reached < sample.cols ? reached : sample.cols - PER_MODE;
    to_states.rows = sample.cols - PER_MODE;
    struct mat coefficients, states;
    mat_init_set(&coefficients, &sample, prec);
    mat_init(&states, 1, to_states.rows, prec);
    ballmat_apply(&states, &to_states, &coefficients);
    mat_print_row(out, &states, 0, digits);
    text_append(out, r->zeros.data, 2 * (r->to_states.rows - to_states.rows));
    MAT_CLEAR(&coefficients, &states);
}

/* A wavenumber that the sums leave out is negligible, but need not be zero. */
static void mark_zeros(struct stream *stream, const char *name, const struct trajectory *run) {
    if (!loop_is_linear(&run->loop))
        stream_add_comment(stream, name, "zeros", ZEROS_ROUNDED);
}

/* Writes rows of coefficients as states. Unless `rest_name` is NULL, that block gets their means
 * and their Nyquist modes. */
static void put_rows(struct stream *stream, const char *name, const char *rest_name,
                     struct state_printer r) {
    const struct trajectory *run = r.run;
    const size_t size = r.rows.cols, nyquist = size - PER_MODE;
    coordinates_to_states(&r.to_states, coordinates_modes(size), 64);
    ballmat_init_set(&r.to_states_double, &r.to_states, PREC_DOUBLE);
    for (size_t k = 0; k < r.to_states.rows; k++)
        text_puts(&r.zeros, " 0");
    stream_put_rows(stream, name, r.rows.rows, r.to_states.rows, run->digits, NULL, print_states,
                    &r);
    mark_zeros(stream, name, run);
    text_clear(&r.zeros);
    BALLMAT_CLEAR(&r.to_states, &r.to_states_double);
    if (!rest_name)
        return;
    struct mat rest;
    mat_init(&rest, r.rows.rows, 4, r.rows.prec);
    mat_gather_columns(&rest, &r.rows,
                       (const size_t[]){X_RE, Y_RE, nyquist + X_RE, nyquist + Y_RE});
    stream_put_table(stream, rest_name, &rest, run->digits, "mean_x mean_y nyquist_x nyquist_y");
    mark_zeros(stream, rest_name, run);
    mat_clear(&rest);
}

static void put_part(struct stream *stream, const char *name, const char *rest_name,
                     const struct trajectory *run, size_t first) {
    const size_t size = first ? run->loop.at.part : run->loop.at.plant;
    put_rows(stream, name, rest_name,
             (struct state_printer){run, mat_view(&run->samples, 0, first, run->count, size)});
}

/* The samples that have been taken by the end, and not yet applied, from the newest. */
static void put_pending(struct stream *stream, const char *rest_name,
                        const struct trajectory *run) {
    const struct feedback_loop *loop = &run->loop;
    const struct mat last = mat_row(&run->samples, run->count - 1);
    const double t = trajectory_time(run, run->count - 1);
    struct state_printer r = {run, .of_last = true};
    mat_init(&r.rows, (size_t)loop->controller->delay, loop->at.part, last.prec);
    for (size_t age = 0; age < r.rows.rows; age++) {
        const struct mat sample =
            layout_part(&loop->at, &last, jumps_queued(&loop->at, loop->controller, t, age));
        struct mat row = mat_row(&r.rows, age);
        mat_set(&row, &sample);
    }
    put_rows(stream, "X_pending", rest_name, r);
    mat_clear(&r.rows);
}

/* Where the actuators stood, and the B that really acted. */
static void put_actuators(struct stream *stream, const struct feedback_loop *loop,
                          const struct sheet *s) {
    const struct digits digits =
        digits_of_formula("vs-model", s->system.b.digits ? s->system.b.digits : DEFAULT_DIGITS,
                          s->system.b.guard > GUARD_DIGITS ? s->system.b.guard : GUARD_DIGITS);
    stream_put_string(stream, "actuation", ACTUATION_NAMES[s->how.actuation]);
    stream_put_count(stream, "misplaced", sheet_is_misplaced(s));
    if (sheet_is_misplaced(s)) {
        struct mat positions;
        sheet_init_actuators(&positions, s, loop->initial.prec);
        stream_put_table(stream, "actuators_applied", &positions, digits, "x y");
        mat_clear(&positions);
    }
    if (!s->plant.by_actuator)
        return;
    struct ballmat b;
    sheet_init_b(&b, s, loop->initial.prec);
    if (loop->controller->failed) {
        ballmat_transpose(&b);
        ballmat_zero_rows(&b, loop->controller->failed);
        ballmat_transpose(&b);
    }
    stream_put_ballmat(stream, "B_applied", &b, digits);
    ballmat_clear(&b);
}

void trajectory_put(struct stream *stream, const struct trajectory *run, const struct sheet *s) {
    static const char *const of_earlier_runs[] = {
        "Xhat",           "X_held",     "X_held_rest",
        "modes",          "B_applied",  "actuators_applied",
        "energy",         "spectrum",   "intensities",
        "shape",          "cutoff",     "geometry",
        "geometry_error", "t_singular", "flow",
        "from_points",    "X_pending",  "X_pending_rest",
        "run_cost"};
    const struct layout *at = &run->loop.at;
    for (size_t k = 0; k < sizeof of_earlier_runs / sizeof of_earlier_runs[0]; k++)
        stream_remove(stream, of_earlier_runs[k]);
    run_blocks_put(stream, run);
    put_part(stream, "X", "X_rest", run, 0);
    if (at->estimate)
        put_part(stream, "Xhat", NULL, run, at->estimate);
    if (at->held)
        put_part(stream, "X_held", s->plant.own_law ? "X_held_rest" : NULL, run, at->held);
    if (at->queue)
        put_pending(stream, s->plant.own_law ? "X_pending_rest" : NULL, run);
    if (s->began_with_points)
        stream_put_count(stream, "from_points", 1);
    if (!mag_is_zero(s->cutoff))
        stream_put_word(stream, "cutoff", s->how.cutoff, 0);
    if (sheet_system_is_finer(&s->system))
        stream_put_count(stream, "modes", s->system.modes);
    put_actuators(stream, &run->loop, s);
}
