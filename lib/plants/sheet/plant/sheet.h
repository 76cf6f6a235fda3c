/* The vortex sheet as the plant of a run. Its state is the row of Fourier coefficients of
 * coordinates.h, and so are the controller's coordinates. */
#ifndef PLANTS_SHEET_PLANT_SHEET_H
#define PLANTS_SHEET_PLANT_SHEET_H

#include "plants/sheet/model/sheet_system.h"
#include "sim/feedback_loop.h"

struct sheet_options {
    bool linear; /* it follows the block A, and not the Birkhoff-Rott equation */
    long modes;  /* M, or 0 for the N of its model */
    enum quadrature quadrature;
    enum nyquist nyquist;
    const char *cutoff; /* a decimal word: the level of Krasny's filter, or 0 */
    enum actuation_law actuation;

    /* Where the actuators really stand, if not where its model has them. */
    struct decimals positions;
    double misplacement;
    long seed;

    /* It starts from points or from an earlier run, or else from x0, or else from cosines. */
    bool has_start;
    const char *amplitude;   /* a decimal word */
    const bool *wavenumbers; /* by wavenumber, whether it is excited */
};

/* It must not be moved. */
struct sheet {
    struct plant plant;
    struct sheet_options how;
    const struct stream *stream; /* that it was read from */
    struct sheet_system system;
    struct sheet_system design; /* the actuators that matched actuation reckons with */
    size_t design_states;       /* the columns of K */
    struct mag cutoff;

    struct mat points;         /* the coefficients of a start that was given as points, or empty */
    struct mag point_rounding; /* and their rounding */
    bool resumed, began_with_points;

    struct mag *weights; /* what `plant` points into */
    bool *moves;
};

/* Reads what this kind of feedback needs of the plant, and warns of blocks that the sheet will not
 * follow. Clear it even after a failure. */
bool sheet_read(struct sheet *s, const struct sheet_options *how, const struct stream *stream,
                enum feedback feedback, struct error *err);

/* Completes s->plant for this controller, and tells that of the basis of its inputs. */
bool sheet_connect(struct sheet *s, struct controller *c, const struct stream *design,
                   struct error *err);
void sheet_clear(struct sheet *s);

static inline const struct sheet *sheet_of(const struct feedback_loop *loop) {
    return (const struct sheet *)loop->plant;
}

static inline bool sheet_is_misplaced(const struct sheet *s) {
    return s->how.positions.rows > 0 || s->how.misplacement > 0;
}

static inline struct discretisation sheet_discretisation(const struct sheet *s) {
    return (struct discretisation){s->system.modes, s->how.quadrature, s->how.nyquist};
}

/* Initialise the true places of the actuators, and their B on the states X. */
void sheet_init_actuators(struct mat *positions, const struct sheet *s, mpfr_prec_t prec);
void sheet_init_b(struct ballmat *b, const struct sheet *s, mpfr_prec_t prec);

/* The operations of sim/plant.h that a linear and a nonlinear sheet share. */
void sheet_form(struct plant_model *model, const struct plant *plant, mpfr_prec_t prec);
bool sheet_filter(struct mat *row, const struct plant *plant, size_t stride);

/* The whole table of a nonlinear sheet, from motion.c. */
extern const struct plant_ops NONLINEAR_SHEET;

#endif
