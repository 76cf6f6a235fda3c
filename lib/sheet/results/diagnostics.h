/* What is reported of a trajectory: see vs-energy(1). Each table has t in its first column. */
#ifndef SHEET_RESULTS_DIAGNOSTICS_H
#define SHEET_RESULTS_DIAGNOSTICS_H

#include "sheet/model/design.h"

/* A trajectory read back from a stream. */
struct history {
    struct design design;
    struct decimals applied_b;
    int feedback;
    double control_from;
    double intensity_error; /* log2 */
    long digits;
    struct mat t, x, estimate, rest; /* the last two may be empty */
    size_t inputs;
};

/* `asked` is the user's --digits, or 0. Clear it even after a failure. */
bool history_read(struct history *h, const struct stream *stream, long asked, struct error *err);
void history_clear(struct history *h);

void diagnostics_energy(struct mat *table, const struct history *h);
void diagnostics_spectrum(struct mat *table, const struct history *h);
void diagnostics_shape(struct mat *table, const struct history *h);

/* Returns log2 of their error, relative to the largest. */
double diagnostics_intensities(struct mat *table, const struct history *h);

#endif
