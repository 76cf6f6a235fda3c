/* The frequency response of a loop: the extreme singular values of its transfer matrix. */
#ifndef CONTROL_RESPONSE_FREQUENCY_H
#define CONTROL_RESPONSE_FREQUENCY_H

#include "io/stream/stream.h"

/* Two words, with 0 ≤ low ≤ high. */
struct frequency_range {
    struct text low, high;
};

/* Parses LOW:HIGH. Clear it even after a failure. */
bool frequency_range_init(struct frequency_range *range, const char *text, struct error *err);
void frequency_range_clear(struct frequency_range *range);

/* Adds `frequency`: omega, the largest and the smallest singular value. `samples` is the number of
 * rows after the first, and `digits` what the user asked for; 0 stands for the defaults. With
 * `discrete`, A and B are taken as such whatever the stream records. */
bool frequency_put(struct stream *stream, const struct frequency_range *range, long samples,
                   long digits, bool discrete, struct error *err);

#endif
