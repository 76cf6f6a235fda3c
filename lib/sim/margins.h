/* The few figures that the control of errors follows from. */
#ifndef SIM_MARGINS_H
#define SIM_MARGINS_H

/* An error is estimated from one sample, or from the leading term of a series. It is reckoned with
 * as 2 to this power times as large, and twice that where even its size is only a guess. */
enum { MARGIN_BITS = 2, MARGIN = 1 << MARGIN_BITS, WIDE_MARGIN = 2 * MARGIN };

/* Errors are followed by linearised equations. Below the first figure, relative or as a slope,
 * those are as good as exact. Above the second they are not to be trusted. */
static const double SMALL_ERROR = 1e-3, LARGE_ERROR = 0.05;

/* Sizes beyond 2 to the first power, or its inverse, leave too little room in a double. The last
 * bit of the rate must lie within the second. */
enum { DOUBLE_RANGE_BITS = 600, DOUBLE_DEPTH_BITS = 950 };

#endif
