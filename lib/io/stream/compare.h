/* Finds to how many digits two blocks agree. */
#ifndef IO_STREAM_COMPARE_H
#define IO_STREAM_COMPARE_H

#include "io/stream/stream.h"

/* What a difference is measured against. */
enum compare_scale { COMPARE_LOCAL, COMPARE_LARGEST, COMPARE_ENTRY };

enum likeness {
    LIKE_EQUAL,  /* in value, however they are written */
    LIKE_NEAR,   /* numbers of one shape, which differ */
    LIKE_SHAPES, /* numbers of different shapes */
    LIKE_NOT,    /* other things that differ */
};

struct comparison {
    enum likeness likeness;
    long digits; /* if near: the most D for which no entry is off by over 5·10^−D of its scale */
    size_t row, col; /* if near: the entry that agrees least */
};

bool compare_blocks(struct comparison *result, const struct block *a, const struct block *b,
                    enum compare_scale scale, struct error *err);

/* The fewest digits that either block claims; 0 if both are exact. */
long compare_claimed_digits(const struct block *a, const struct block *b);

/* Whether a block of this name tells how a result was reached, so that two good results may differ
 * in it. */
bool compare_is_diagnostic(const char *name);

#endif
