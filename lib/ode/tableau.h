/* An explicit Runge-Kutta method of order 8, with error estimates and dense output of order 7. */
#ifndef ODE_TABLEAU_H
#define ODE_TABLEAU_H

/* Stage END_STAGE is the rate at the end of the step. The stages after it serve the dense output.
 */
enum { END_STAGE = 12, ALL_STAGES = 16, DENSE_TERMS = 4 };

extern const double STAGE_WEIGHTS[ALL_STAGES][ALL_STAGES];
extern const double FIFTH_ORDER_ERROR[ALL_STAGES], THIRD_ORDER_ERROR[ALL_STAGES];
extern const double DENSE_WEIGHTS[DENSE_TERMS][ALL_STAGES];

#endif
