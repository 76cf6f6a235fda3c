/* The feedback loop, formed in high precision. Its state is a row with the Fourier coefficients of
 * the sheet, followed by the further parts that layout.h lists. */
#ifndef PLANTS_SHEET_LOOP_FEEDBACK_LOOP_H
#define PLANTS_SHEET_LOOP_FEEDBACK_LOOP_H

#include "plants/sheet/loop/actuation.h"
#include "plants/sheet/loop/sensing.h"

struct feedback_loop {
    size_t sheet_size, size;     /* of the sheet's part of the state, and of the whole */
    struct ballmat open, closed; /* the linear part of the rate, without and with control */
    struct actuation actuation;
    struct sensing sensing;
    struct mat initial;        /* the state at t = 0 */
    struct mat initial_radius; /* how far the rounding of a block x0 may have moved it */
};

/* Clear it even after a failure. */
bool feedback_loop_init(struct feedback_loop *loop, const struct scenario *s, mpfr_prec_t prec,
                        struct error *err);
void feedback_loop_clear(struct feedback_loop *loop);

#endif
