/* Whether a solution rests on the last bits of input that was taken as exact, but looks like
 * rounded doubles. This serves a warning, and is no part of any claim. */
#ifndef CONTROL_RICCATI_DOUBLES_H
#define CONTROL_RICCATI_DOUBLES_H

#include "control/riccati/solve.h"

/* `rounded` is the problem with those matrices labelled as rounded: see system_as_doubles. It warns
 * if it finds a neighbour that changes the leading digits of the solution, which is called `name`.
 */
void doubles_check_solution(const struct riccati_problem *rounded,
                            const struct riccati_solution *solution, const char *name);

/* Likewise for a system that has no solution as it is written: it warns if a neighbour has one. */
void doubles_check_refusal(const struct linear_system *rounded);

#endif
