/* Chooses the arithmetic of a run, and repeats it in a higher precision until rounding does no
 * harm. */
#include "sheet/run/simulate.h"

#include "sheet/run/integrate.h"

#include <stdlib.h>

enum {
    HIGHEST_RUN_PREC = 1 << 16, /* beyond it a single step takes seconds */
    FIRST_LOOP_BITS = 128,      /* the loop is formed for runs up to this precision at first */
    FIRST_MARGIN_BITS = 12,  /* over the first guess, since a second pass costs more than they do */
    NEXT_MARGIN_BITS = 16,   /* over the bits that a pass found missing */
    MOST_PREC_FACTOR = 4,    /* a pass that went wrong entirely may overstate what is missing */
    KEPT_BITS = 27,          /* that a pass still has when it gives up, at the default tolerance */
    DOUBLE_BENEFIT_BITS = 8, /* forced into double, a run is tried despite a guess this far off */

    /* The rounding of a sum over actuators is this far below the largest intensity times N. */
    EXACT_ACTUATION_BITS = 8,
};

static struct mag largest_entry(const struct ballmat *m) {
    return m->count ? mat_weighted_max(&m->values, NULL) : MAG_ZERO;
}

static bool fits_double_range(const struct feedback_loop *loop) {
    const struct mag size = mat_weighted_max(&loop->initial, NULL);
    const double gain_bits = fmax(mag_bits_over(largest_entry(&loop->closed), MAG_ONE), 0);
    return !mag_is_regular(size) ||
           fabs(mag_bits_over(size, MAG_ONE)) + gain_bits < DOUBLE_RANGE_BITS / 2.0;
}

/* A first guess at the factor by which the loop magnifies rounding, so that it cannot wreck the
 * very first step. The nonlinear terms round every wavenumber alike, and the gains magnify the top
 * ones, during the time 1/N in which they decay. */
static struct mag magnification(const struct feedback_loop *loop, const struct scenario *s) {
    const struct mag size = mat_weighted_max(&loop->initial, NULL);
    const struct mag modes = mag_of_double((double)s->system.modes);
    const struct mag *gain_sizes = loop->actuation.gain_sizes;
    if (s->linear || !mag_is_regular(size))
        return MAG_ONE;
    struct mag gain = mag_div(
        mag_max(largest_entry(&loop->closed), largest_entry(&loop->actuation.velocity)), modes);
    for (size_t k = 0; k < loop->size; k++) {
        if (s->arith == ARITH_MPFR)
            mag_raise(&gain, mag_scale(gain_sizes[k], PER_MODE));
        else if (s->actuation == ACTUATION_EXACT)
            mag_raise(&gain, mag_mul_2exp(mag_div(gain_sizes[k], modes), -EXACT_ACTUATION_BITS));
    }
    /* The rounding of M(ζ) does not shrink with the amplitude. It reaches the sheet through the
     * intensities, unless they are applied to the very shape that they were matched to. */
    struct mag by_matching = MAG_ONE;
    for (size_t k = 0; s->actuation == ACTUATION_MATCHED && k < loop->size; k++)
        if (!scenario_matches_perfectly(s))
            mag_raise(&by_matching, gain_sizes[k]);
    const struct mag relative_noise = mag_min(mag_mul(size, mag_sqrt(modes)), MAG_ONE);
    const struct mag by_sheet = mag_scale(mag_mul(gain, relative_noise), PER_MODE);
    const struct mag in_estimate = mag_div(largest_entry(&loop->sensing.correction), modes);
    const struct mag by_sensors = mag_div(mag_mul(in_estimate, mag_max(gain, MAG_ONE)), size);
    return mag_max(by_matching, mag_max(by_sheet, by_sensors));
}

/* MPFR is fastest just short of a whole number of words. */
static mpfr_prec_t mpfr_prec_for(double bits) {
    return 64 * (mpfr_prec_t)ceil((fmin(bits, 2 * HIGHEST_RUN_PREC) + 1) / 64) - 1;
}

static mpfr_prec_t first_prec(const struct feedback_loop *loop, const struct scenario *s) {
    const double bits = mag_bits_over(magnification(loop, s), integrate_rounding_allowed(s));
    const double benefit_of_doubt = s->arith == ARITH_DOUBLE ? DOUBLE_BENEFIT_BITS : 0;
    if (s->arith != ARITH_MPFR && fits_double_range(loop) && bits <= PREC_DOUBLE + benefit_of_doubt)
        return PREC_DOUBLE;
    return mpfr_prec_for(bits + FIRST_MARGIN_BITS);
}

/* Errors that have grown so far may go on growing for the rest of the run. */
static mpfr_prec_t next_prec(mpfr_prec_t prec, double missing, double share_done) {
    const double ahead = fmin(1 / share_done - 1, 1) * ((double)prec - KEPT_BITS);
    return mpfr_prec_for(
        (double)prec +
        fmax(fmin(missing, MOST_PREC_FACTOR * (double)prec) + NEXT_MARGIN_BITS, ahead));
}

bool simulate(struct trajectory *run, const struct scenario *s, struct error *err) {
    mpfr_prec_t formed = sheet_system_prec(&s->system, FIRST_LOOP_BITS);
    *run = (struct trajectory){0};
    if (!feedback_loop_init(&run->loop, s, formed, err))
        return false;
    for (mpfr_prec_t prec = first_prec(&run->loop, s); prec <= HIGHEST_RUN_PREC;) {
        double missing;
        if (s->arith == ARITH_DOUBLE && prec != PREC_DOUBLE)
            return FAIL_NO(err, "accuracy out of reach: double precision cannot keep the energies "
                                "of this run right; use --arith auto");
        if (sheet_system_prec(&s->system, prec) > formed) {
            formed = sheet_system_prec(&s->system, prec);
            feedback_loop_clear(&run->loop);
            if (!feedback_loop_init(&run->loop, s, formed, err))
                return false;
        }
        if (!integrate(run, &missing, s, prec, err))
            return false;
        if (missing <= 0)
            return true;
        prec = next_prec(prec, missing, run->t_end / s->time);
        mat_clear(&run->samples);
        free(run->cancellation);
        *run = (struct trajectory){.loop = run->loop};
    }
    return FAIL_NO(err,
                   "the precision cap of %d bits was reached: the run magnifies rounding "
                   "errors beyond that; shorten --time",
                   HIGHEST_RUN_PREC);
}

void trajectory_clear(struct trajectory *run) {
    feedback_loop_clear(&run->loop);
    mat_clear(&run->samples);
    free(run->cancellation);
    *run = (struct trajectory){0};
}
