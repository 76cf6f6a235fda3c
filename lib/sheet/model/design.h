/* A controller for the sheet, as a stream gives it. */
#ifndef SHEET_MODEL_DESIGN_H
#define SHEET_MODEL_DESIGN_H

#include "sheet/model/matrices.h"

enum { FEEDBACK_STATE, FEEDBACK_OUTPUT, FEEDBACK_NONE };
extern const char *const FEEDBACK_NAMES[];

/* Matrices that were not asked for are empty. */
struct design {
    size_t modes;
    struct actuation kind;
    int basis;
    struct decimals a, b, k, h, l, blob, actuators, sensors, x0;
};

enum design_parts {
    DESIGN_A = 1,
    DESIGN_GAIN = 2,      /* B and K */
    DESIGN_ESTIMATOR = 4, /* H and L */
    DESIGN_ACTUATORS = 8,
    DESIGN_SENSORS = 16,
    DESIGN_START = 32, /* x0, if there is one */
};

/* `states` is 4N, or ANY_SIZE to take it from the stream. Clear it even after a failure. */
bool design_read(struct design *d, const struct stream *stream, size_t states, unsigned parts,
                 struct error *err);
void design_clear(struct design *d);

/* δ as a word; NULL if the sheet is not regularised. */
const char *design_blob(const struct design *d);

/* Enough precision to form products of the design's matrices with `bits` to spare. */
mpfr_prec_t design_prec(const struct design *d, mpfr_prec_t bits);

/* One of its matrices. However few digits it claims, no more than rounding noise is ever dropped
 * from what is computed with it. */
void design_load(struct ballmat *s, const struct decimals *from, mpfr_prec_t prec);

/* K with a row for each actuator, whatever the basis. */
void design_load_actuator_gain(struct ballmat *k, const struct design *d, mpfr_prec_t prec);

/* The maps between X and the Fourier coefficients of x = Re ζ and y = Im ζ, which include the mean
 * and the Nyquist mode. In those, y keeps its own relative accuracy when it decays faster than x.
 */
void coordinates_from_states(struct ballmat *t, size_t modes, mpfr_prec_t prec);
void coordinates_to_states(struct ballmat *f, size_t modes, mpfr_prec_t prec);

#endif
