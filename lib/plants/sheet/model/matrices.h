/* The matrices of the linear model, for wavenumbers 1 … modes. */
#ifndef PLANTS_SHEET_MODEL_MATRICES_H
#define PLANTS_SHEET_MODEL_MATRICES_H

#include "plants/sheet/model/parameters.h"

/* A term within this many bits of the rounding has cancelled, and becomes an exact zero. */
enum { CANCELLATION_BITS = 48 };

struct actuator_kind {
    enum actuator_type actuator;
    bool constrained; /* each side's intensities add up to zero */
};

/* A */
void matrices_dynamics(struct ballmat *a, size_t modes, const struct physics *physics,
                       mpfr_prec_t prec);

/* Q */
void matrices_weight(struct ballmat *q, size_t modes, enum state_weight weight,
                     const bool *weighted, mpfr_prec_t prec);

/* B, at the precision of `positions`. The modal one needs equally spaced pairs. */
void matrices_input(struct ballmat *b, size_t modes, const struct mat *positions,
                    struct actuator_kind kind);
void matrices_modal_input(struct ballmat *b, size_t modes, const struct mat *positions,
                          struct actuator_kind kind);

/* H */
void matrices_output(struct ballmat *h, size_t modes, const struct mat *positions);

/* R = cost (BᵀB + Z), with Z the projector on the null space of B. */
void matrices_velocity_penalty(struct ballmat *r, const struct ballmat *b, const char *cost,
                               bool modal);

#endif
