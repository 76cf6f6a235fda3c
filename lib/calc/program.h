/* Assignments that compute blocks of a stream from its other blocks. */
#ifndef CALC_PROGRAM_H
#define CALC_PROGRAM_H

#include "calc/syntax/expression.h"
#include "io/stream/stream.h"

/* A program that is initialised with {0} is empty. */
struct program {
    struct statement *statements;
    size_t count;
    struct binding *bindings;
    size_t bound;
    struct expression *trees; /* one part for each text */
};

void program_clear(struct program *program);

/* Appends the assignments of a text, which must outlive the program. */
bool program_add(struct program *program, const char *text, struct error *err);

/* Whether it uses a name that neither the language nor an assignment gives a value. */
bool program_needs_input(const struct program *program);

/* Puts a block for each name that is assigned to, with its sources. `digits` is as for digits_goal.
 * `on_use` is first called for each block that is read. */
bool program_run(struct program *program, struct stream *stream, long digits, use_listener *on_use,
                 struct error *err);

#endif
