/* The limits on input that vs-stream(5) states. */
#ifndef BASE_BOUNDS_H
#define BASE_BOUNDS_H

enum {
    MAX_DIMENSION = 1000000,     /* rows or columns of a block */
    MAX_DIGITS = 100000,         /* --digits, and a block's "# digits" */
    MAX_WORD = 200000,           /* characters in one number */
    MAX_EXPONENT = 100000000,    /* magnitude of a decimal exponent */
    MAX_NAME = 255,              /* characters in the name of a block */
    MAX_BLOCKS = 10000,          /* blocks in a stream */
    MAX_TABLE_CELLS = 100000000, /* numbers in an imported table, zeros included */
    MAX_MODES = 65535,           /* N */
    MAX_PAIRS = 262144,          /* pairs of actuators or of sensors */
    MAX_SAMPLES = 999999,        /* samples after t = 0 */
    MAX_THREADS = 1024,
};

#endif
