/* The matrices of the linear model, for wavenumbers 1 … modes. */
#ifndef SHEET_MODEL_MATRICES_H
#define SHEET_MODEL_MATRICES_H

#include "sheet/model/model.h"

/* A term within this many bits of the rounding has cancelled, and becomes an exact zero. */
enum { CANCELLATION_BITS = 48 };

struct actuation {
    int actuator;
    bool constrained; /* each side's intensities add up to zero */
};

/* A. Returns whether `blob` is nonzero; if not, the entries are exact. */
bool matrices_dynamics(struct ballmat *a, size_t modes, const char *blob, mpfr_prec_t prec);

/* Q */
void matrices_weight(struct ballmat *q, size_t modes, int weight, const bool *weighted,
                     mpfr_prec_t prec);

/* B, at the precision of `places`. The modal one needs equally spaced pairs. */
void matrices_input(struct ballmat *b, size_t modes, const struct mat *places,
                    struct actuation kind);
void matrices_modal_input(struct ballmat *b, size_t modes, const struct mat *places,
                          struct actuation kind);

/* H */
void matrices_output(struct ballmat *h, size_t modes, const struct mat *places);

/* R = cost (BᵀB + Z), with Z the projector on the null space of B. */
void matrices_velocity_penalty(struct ballmat *r, const struct ballmat *b, const char *cost,
                               bool modal);

#endif
