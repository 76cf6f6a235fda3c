/* The live wavenumbers of a run. A smooth sheet has a spectrum that falls exponentially, so most
 * wavenumbers of a fine grid would hold nothing but rounding errors. They are kept at exactly zero
 * until the nonlinear terms drive them by more than those terms' own rounding error. Then the sums
 * need only the points that resolve the live wavenumbers, and the steps need only be stable for
 * them.
 *
 * What is left out is no larger than the rounding of the sum over the full grid, and is counted as
 * rounding. It must not grow unseen, so a wavenumber may lie dormant only if the linear part
 * couples it to no other, and if the control does not leave it unstable. Without any control it may
 * be unstable: it then grows no faster than the harmonics that drive it, and so wakes in time. */
#ifndef PLANTS_SHEET_PLANT_LIVE_H
#define PLANTS_SHEET_PLANT_LIVE_H

#include "plants/sheet/physics/velocity.h"
#include "plants/sheet/plant/sheet.h"

/* Each coarse grid has 4/3 or 3/2 times the points of the one before, so these reach MAX_MODES. */
enum { COARSE_GRIDS = 32 };

struct live {
    size_t modes;   /* the highest live wavenumber at the last accepted step */
    size_t dormant; /* the highest that may lie dormant: N + 1, or 0 if all are always live */
    double *rates;  /* by wavenumber: the largest eigenvalue of the linear part up to it */

    struct velocity *full, *present;      /* the sheet's grid, and that of the last evaluation */
    struct velocity coarse[COARSE_GRIDS]; /* each is initialised when it is first needed */
    size_t reach;                         /* the highest wavenumber that the last evaluation kept */
    struct mat terms;                     /* in the arithmetic of the state */
    struct mat wide_zeta, wide_terms;     /* in that of the grids, if it is another */
};

/* `full` is borrowed. The struct must not be moved. */
void live_init(struct live *live, const struct feedback_loop *loop, struct velocity *full,
               mpfr_prec_t prec);
void live_clear(struct live *live);

static inline bool live_has_dormant(const struct live *live) {
    return live->modes < live->dormant;
}

/* To be called with the state after each accepted step. */
void live_update(struct live *live, const struct mat *state);

/* As velocity_add_nonlinear, for the live wavenumbers and those that `zeta` wakes. */
bool live_add_nonlinear(struct mat *rate, struct live *live, const struct mat *zeta);

/* The same for a sheet close to that of the last call, with its grid and its wavenumbers, so that
 * the difference of the two results is a derivative. */
bool live_add_nearby(struct mat *rate, struct live *live, const struct mat *zeta);

/* The rounding error of each coefficient of the nonlinear terms at `zeta`, in units of 2^−prec. */
struct mag live_rounding_noise(const struct live *live, const struct mat *zeta);

#endif
