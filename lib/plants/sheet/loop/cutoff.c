/* Sets the small wavenumbers of a sheet to zero. */
#include "plants/sheet/loop/cutoff.h"

#include "plants/sheet/loop/layout.h"

/* Rounding grows at the rate N/2 at most, and so by no more than e² in this time over N. */
static const double LONGEST_TIMES_MODES = 4;

/* A longer interval would be coarse beside the motion of the lowest wavenumbers. */
static const double LONGEST = 1.0 / 16;

double cutoff_interval(const struct scenario *s) {
    const double longest = fmin(LONGEST, LONGEST_TIMES_MODES / (double)s->system.modes);
    return scenario_has_cutoff(s) ? ldexp(1, ilogb(longest)) : 0;
}

bool cutoff_apply(struct mat *row, const struct scenario *s) {
    const struct layout at = layout_of(s);
    const struct mag level = mag_of_word(s->cutoff);
    bool changed = false;
    for (size_t first = PER_MODE; !mag_is_zero(level) && first < at.part; first += PER_MODE) {
        const struct mat mode = mat_view(row, 0, first, 1, PER_MODE);
        if (!mag_lt(mat_norm(&mode), level))
            continue;
        for (size_t k = first; k < row->cols; k += at.size) {
            struct mat removed = mat_view(row, 0, k, 1, PER_MODE);
            changed = changed || !mag_is_zero(mat_weighted_max(&removed, NULL));
            mat_zero(&removed);
        }
    }
    return changed;
}
