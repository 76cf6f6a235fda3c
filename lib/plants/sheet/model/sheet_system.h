/* The model of a sheet, as a stream gives it. */
#ifndef PLANTS_SHEET_MODEL_SHEET_SYSTEM_H
#define PLANTS_SHEET_MODEL_SHEET_SYSTEM_H

#include "plants/sheet/model/matrices.h"
#include "sim/controller.h"

/* Whether the actuators act as on the flat sheet, through B, or on the displaced sheet. There they
 * have the intensities −KX, or those that are matched to the shape: see matching.h. */
enum actuation_law { ACTUATION_LINEAR, ACTUATION_EXACT, ACTUATION_MATCHED };
extern const char *const ACTUATION_NAMES[];

/* Matrices that were not asked for are empty. The sheet may have more wavenumbers than its model.
 * The matrices here are then padded with zeros to its size: the functions below load the true ones.
 */
struct sheet_system {
    size_t modes, model_modes; /* M of the sheet, and N of its model */
    struct actuator_kind kind;
    enum input_basis basis;
    struct physics physics;
    struct decimals parameters[MOST_PHYSICS]; /* the blocks that `physics` points into */
    struct decimals a, b, h, actuators, sensors, x0;
};

enum sheet_system_parts {
    SHEET_A = 1,
    SHEET_B = 2,
    SHEET_H = 4,
    SHEET_ACTUATORS = 8,
    SHEET_SENSORS = 16,
    SHEET_INITIAL = 32, /* x0, if there is one */
    SHEET_FINER = 64,   /* the sheet may have more states than its model */
};

static inline bool sheet_system_is_finer(const struct sheet_system *system) {
    return system->modes > system->model_modes;
}

/* `states` is 4M, or ANY_SIZE to take it from the stream. Clear it even after a failure. */
bool sheet_system_read(struct sheet_system *system, const struct stream *stream, size_t states,
                       unsigned parts, struct error *err);
void sheet_system_clear(struct sheet_system *system);

/* Up to the model's N the stream's blocks hold, whoever made them. Above N the formulas of
 * vs-sheet(7) take over: the actuators excite those wavenumbers and the sensors read them, which is
 * called spillover. */
void spillover_load_a(struct ballmat *a, const struct sheet_system *system, mpfr_prec_t prec);
void spillover_load_b(struct ballmat *b, const struct sheet_system *system, mpfr_prec_t prec);
void spillover_load_h(struct ballmat *h, const struct sheet_system *system, mpfr_prec_t prec);

/* Tells a controller, whose K has been read, if the design's inputs are in the modal basis. */
bool sheet_system_read_basis(struct controller *c, const struct stream *design, struct error *err);

/* Whether B and K must be taken to single actuators: for the controller, or to be in one basis. */
static inline bool sheet_system_needs_actuators(const struct sheet_system *system,
                                                const struct controller *c) {
    return c->feedback != FEEDBACK_NONE &&
           (controller_needs_actuators(c) ||
            (system->basis == BASIS_MODAL) != (c->to_actuators != NULL));
}

#endif
