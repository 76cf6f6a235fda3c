/* Follows the record that vs-dare leaves of a design. */
#include "plants/sheet/loop/timing.h"

#include "control/system/formulation.h"

#include <stdlib.h>

static bool check_estimator(const struct stream *stream, struct error *err) {
    struct formulation filter;
    return formulation_read(&filter, stream, true, err) &&
           (filter.timing == TIMING_CONTINUOUS ||
            FAIL_INPUT(err, "L was designed in discrete time, but the estimator of a simulation "
                            "reads the sensors continuously, also while the control is held; "
                            "design it with vs-care --filter | vs-gain --filter"));
}

bool scenario_read_timing(struct scenario *s, const struct stream *stream, struct error *err) {
    struct formulation gain;
    if (s->feedback == FEEDBACK_NONE)
        return true;
    if (!formulation_read(&gain, stream, false, err))
        return false;
    if (gain.timing == TIMING_DISCRETE)
        return FAIL_INPUT(err, "K is a discrete design without a period, but the sheet moves in "
                               "continuous time; design it with vs-dare --period H, and the "
                               "control is held over each period");
    if (gain.timing == TIMING_SAMPLED) {
        s->period = strtod(gain.period, NULL);
        if (!isnormal(s->period))
            return FAIL_INPUT(err, "the period %.40s is out of the range of a simulation's times",
                              gain.period);
    }
    return s->feedback != FEEDBACK_OUTPUT || check_estimator(stream, err);
}
