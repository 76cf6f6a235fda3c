/* A rough model of the time that a step takes by each method, in nanoseconds on one core. It only
 * serves to choose between the methods, so a factor of two does little harm. */
#ifndef SIM_WORK_H
#define SIM_WORK_H

#include "sim/monitor.h"

enum method { EXPLICIT, EXPONENTIAL, METHODS };

struct work_model {
    double terms;       /* one evaluation of the nonlinear terms, for the state and the shadows */
    double row;         /* adding a multiple of one row to another */
    double product;     /* applying the linear part to a row */
    double advance;     /* applying one function of the linear part, such as its exponential */
    double exponential; /* forming that function */
};

/* For the present linear part, live components and shadows. */
void work_model_set(struct work_model *w, struct monitor *m);

/* A step of a nonlinear run that evaluates the terms this many times. */
double work_of_step(const struct work_model *w, enum method method, double evaluations);

#endif
