/* The model of a sheet and its controller, as a stream gives them. */
#ifndef PLANTS_SHEET_MODEL_SHEET_SYSTEM_H
#define PLANTS_SHEET_MODEL_SHEET_SYSTEM_H

#include "arith/ball/claim.h"
#include "plants/sheet/model/matrices.h"

enum feedback { FEEDBACK_STATE, FEEDBACK_OUTPUT, FEEDBACK_NONE };
extern const char *const FEEDBACK_NAMES[];

/* Whether the actuators act as on the flat sheet, through B, or on the displaced sheet. There they
 * have the intensities −KX, or those that are matched to the shape: see matching.h. */
enum actuation_law { ACTUATION_LINEAR, ACTUATION_EXACT, ACTUATION_MATCHED };
extern const char *const ACTUATION_NAMES[];

/* Matrices that were not asked for are empty. The sheet may have more wavenumbers than the design.
 * The matrices here are then padded with zeros to its size: see spillover.h for the true ones. */
struct sheet_system {
    size_t modes, design_modes; /* M of the sheet, and N of the design */
    struct actuator_kind kind;
    enum input_basis basis;
    struct physics physics;
    struct decimals parameters[MOST_PHYSICS]; /* the blocks that `physics` points into */
    struct decimals a, b, k, h, l, actuators, sensors, x0;
};

enum sheet_system_parts {
    SHEET_A = 1,
    SHEET_GAIN = 2,      /* B and K */
    SHEET_ESTIMATOR = 4, /* H and L */
    SHEET_ACTUATORS = 8,
    SHEET_SENSORS = 16,
    SHEET_INITIAL = 32, /* x0, if there is one */
    SHEET_FINER = 64,   /* the sheet may have more states than the design */
};

static inline bool sheet_system_is_finer(const struct sheet_system *system) {
    return system->modes > system->design_modes;
}

/* `states` is 4M, or ANY_SIZE to take it from the stream. Clear it even after a failure. */
bool sheet_system_read(struct sheet_system *system, const struct stream *stream, size_t states,
                       unsigned parts, struct error *err);
void sheet_system_clear(struct sheet_system *system);

/* Enough precision to form products of its matrices with `bits` to spare. */
mpfr_prec_t sheet_system_prec(const struct sheet_system *system, mpfr_prec_t bits);

/* What limits the accuracy of those of A, B, K, H and L that were read. */
struct input_digits sheet_system_controller_digits(const struct sheet_system *system);

/* One of its matrices. */
void sheet_system_load(struct ballmat *s, const struct decimals *from, mpfr_prec_t prec);

/* Turns a matrix with a column for each input into one with a column for each actuator. */
void sheet_system_to_actuators(struct ballmat *m, const struct sheet_system *system);

/* K with a row for each actuator, whatever the basis. */
void sheet_system_load_actuator_gain(struct ballmat *k, const struct sheet_system *system,
                                     mpfr_prec_t prec);

#endif
