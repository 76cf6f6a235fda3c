/* A trajectory that is read back from a stream. */
#ifndef PLANTS_SHEET_RESULTS_SAVED_RUN_H
#define PLANTS_SHEET_RESULTS_SAVED_RUN_H

#include "plants/sheet/model/sheet_system.h"
#include "sim/feedback_loop.h"

struct saved_run {
    const struct stream *plant; /* the stream itself, or else that of `other_plant` */
    struct plant_stream other_plant;
    struct sheet_system system;
    struct sheet_system design; /* read only under matched actuation */
    struct controller controller;
    bool *failed; /* what that points to */
    struct decimals applied_b;
    enum actuation_law actuation;
    double bits;                     /* of the arithmetic; read only under matched actuation */
    struct estimate intensity_error; /* absolute */
    struct digits_goal goal;

    /* The relative error of a row of X, and that of the energies if vs-simulate has estimated it.
     */
    struct estimate state_error, energy_error;
    bool simulated, from_points;

    struct mat t, x, estimate, rest;  /* the last two may be empty */
    struct mat held, held_rest;       /* the sample in force, if the control was held */
    struct mat pending, pending_rest; /* at the end, the samples that a delay has yet to apply */
    size_t inputs;
};

/* loop_prec and loop_matrix_digits, for the B and K of the run. */
static inline mpfr_prec_t saved_run_prec(const struct saved_run *run, mpfr_prec_t bits) {
    return loop_prec(&(struct plant){.matrices = {&run->system.b}}, &run->controller, bits);
}

static inline struct input_digits saved_run_matrix_digits(const struct saved_run *run) {
    return loop_matrix_digits(&(struct plant){.matrices = {&run->system.b}}, &run->controller);
}

/* The largest entry of any row. */
static inline struct mag samples_largest(const struct mat *rows) {
    struct mag largest = MAG_ZERO;
    for (size_t i = 0; i < rows->rows; i++) {
        const struct mat row = mat_row(rows, i);
        mag_raise(&largest, mat_weighted_max(&row, NULL));
    }
    return largest;
}

/* The rows that the gain acted on: the held samples, the estimate or the state. */
static inline const struct mat *saved_run_seen(const struct saved_run *run) {
    return run->held.rows                                ? &run->held
           : run->controller.feedback == FEEDBACK_OUTPUT ? &run->estimate
                                                         : &run->x;
}

/* Whether the control was on at sample i. */
static inline bool saved_run_is_controlled(const struct saved_run *run, size_t i) {
    return run->controller.feedback != FEEDBACK_NONE &&
           mat_get_d(&run->t, i, 0) >= run->controller.control_from;
}

/* Sets the Fourier coefficients of a shape, from row i of `states` and of `rest`, which may be
 * empty. `from_states` is the map of coordinates.h. */
void saved_run_coefficients(struct mat *coefficients, const struct ballmat *from_states,
                            const struct mat *states, const struct mat *rest, size_t i);

/* `asked` is the user's --digits, or 0. Clear it even after a failure. */
bool saved_run_read(struct saved_run *run, const struct stream *stream, long asked,
                    struct error *err);
void saved_run_clear(struct saved_run *run);

/* Adds to the design's stream what is needed of another plant to read the run back. With NULL it
 * removes that of an earlier run. */
bool saved_run_carry_plant(struct stream *design, const struct plant_stream *plant,
                           struct error *err);

/* The error of an entry of X, relative to the largest in its row. It is usually far below what the
 * label allows. */
struct estimate saved_run_entry_error(const struct saved_run *run);

/* Says of the run's blocks that their digits are estimates, as earlier releases did not. */
void saved_run_mark_estimates(struct stream *stream);

/* The label of a result that has the error of X, and besides that the relative `error`. */
bool saved_run_claim(struct digits *claim, const struct saved_run *run, const char *name,
                     struct estimate error, struct error *err);

/* The same for a result whose `error` includes that of X, and which is known to magnify it. Unless
 * the user asked for digits, their loss passes without a note. */
bool saved_run_claim_derived(struct digits *claim, const struct saved_run *run, const char *name,
                             struct estimate error, struct error *err);

#endif
