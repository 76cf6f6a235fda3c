/* A trajectory that is read back from a stream. */
#ifndef SHEET_RESULTS_SAVED_RUN_H
#define SHEET_RESULTS_SAVED_RUN_H

#include "sheet/model/sheet_system.h"

struct saved_run {
    struct sheet_system system;
    struct decimals applied_b;
    enum feedback feedback;
    double control_from;
    struct mag intensity_error; /* absolute */
    long digits;
    struct mat t, x, estimate, rest; /* the last two may be empty */
    size_t inputs;
};

/* `asked` is the user's --digits, or 0. Clear it even after a failure. */
bool saved_run_read(struct saved_run *run, const struct stream *stream, long asked,
                    struct error *err);
void saved_run_clear(struct saved_run *run);

#endif
