/* A complex number as Octave writes it: (1.5,-2). */
#ifndef IO_STREAM_PAIR_H
#define IO_STREAM_PAIR_H

/* Turns the pair at `c` into two words, by writing blanks over its punctuation. A real number may
 * stand in its place, and then `imag` is "0". Returns what follows, or NULL if a pair is malformed.
 * The words themselves are not checked. */
char *pair_split(char *c, const char **real, const char **imag);

#endif
