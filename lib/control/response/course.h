/* A table with a row for each time, made from the solutions of a loop. */
#ifndef CONTROL_RESPONSE_COURSE_H
#define CONTROL_RESPONSE_COURSE_H

#include "control/response/forced.h"
#include "control/response/propagator.h"
#include "control/response/request.h"
#include "control/response/table.h"

struct course;

/* What an attempt at one precision has to work with. */
struct recorder {
    const struct course *course;
    const struct forced *forced;
    const struct ballmat *matrices; /* of loop_load */
    mpfr_prec_t bits;
};

struct course {
    const struct response_request *request;
    struct loop loop;
    struct input_digits more_input; /* of any blocks that are used beside the loop */
    enum forcing forcing;

    /* May change the initial conditions of an attempt. It may be NULL. */
    bool (*start)(struct forced *f, void *context, struct error *err);

    /* Initialises the values of the table from one run. False on overflow. */
    bool (*find)(struct ballmat *values, const struct recorder *r, const struct propagation *p);
    void *context;

    struct schedule schedule; /* during course_put */
};

/* Adds the table, of which the caller sets the name, the labels and the columns. */
bool course_put(struct stream *stream, struct course *c, struct table table, struct error *err);

#endif
