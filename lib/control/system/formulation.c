/* Reads and writes the blocks that say how a design is meant. */
#include "control/system/formulation.h"

#include "arith/number/number.h"
#include "base/report.h"
#include "io/stream/get.h"
#include "io/stream/put.h"

static const struct record {
    const char *time, *period, *solution, *residual, *role;
} RECORDS[] = {{"design_time", "design_period", "P", "care_residual", "controller"},
               {"filter_time", "filter_period", "Sigma", "filter_residual", "estimator"}};

static const char WEIGHT[] = "design_weight";
static const char *const TIMINGS[] = {"continuous", "discrete", "sampled", NULL};
static const char *const WEIGHTS[] = {"state", "output", NULL};

static bool read_period(const char **period, const struct stream *stream, const char *name,
                        struct error *err) {
    struct decimals d;
    if (!stream_get_shaped(&d, stream, name, 1, 1, "(a scalar)", err))
        return false;
    *period = decimals_word(&d, 0, 0);
    const bool valid = !d.storage && d.count == 1 && number_parts(*period).digits > 0 &&
                       !number_parts(*period).negative;
    decimals_clear(&d);
    return valid || FAIL_INPUT(err, "block %s must be a positive scalar", name);
}

bool formulation_read(struct formulation *f, const struct stream *stream, bool dual,
                      struct error *err) {
    const struct record *own = &RECORDS[dual], *other = &RECORDS[!dual];
    int timing = TIMING_CONTINUOUS, other_timing = TIMING_CONTINUOUS, output_weight = 0;
    const bool follows_other = !stream_peek(stream, own->time) &&
                               !stream_peek(stream, own->solution) &&
                               stream_peek(stream, other->time);
    *f = (struct formulation){0};
    if (!stream_get_choice(&timing, stream, own->time, TIMINGS, err) ||
        (follows_other && !stream_get_choice(&other_timing, stream, other->time, TIMINGS, err)) ||
        (!dual && !stream_get_choice(&output_weight, stream, WEIGHT, WEIGHTS, err)))
        return false;
    f->timing = other_timing == TIMING_DISCRETE ? TIMING_DISCRETE : (enum timing)timing;
    f->output_weight = output_weight;
    return f->timing != TIMING_SAMPLED || read_period(&f->period, stream, own->period, err);
}

void formulation_check_other(const struct stream *stream, const struct formulation *f, bool dual) {
    const struct record *other = &RECORDS[!dual];
    const struct block *time = stream_peek(stream, other->time);
    /* A solution without a residual is the user's own, and its timing is unknown. */
    if (time ? time->form != FORM_STRING : !stream_peek(stream, other->residual))
        return;
    const bool was_discrete = block_is_string(time, TIMINGS[TIMING_DISCRETE]);
    const struct block *period = stream_peek(stream, other->period);
    const char *word = period && block_is_numeric(period) ? period->text.data + period->data : "H";
    if (was_discrete && f->timing != TIMING_DISCRETE)
        report_note("warning: the %s was designed for a discrete A, but this design takes A as "
                    "continuous; redesign the %s too, or use vs-dare without --period for both",
                    other->role, other->role);
    else if (!was_discrete && f->timing == TIMING_DISCRETE)
        report_note("warning: the %s was designed for a continuous A, but this design takes A as "
                    "discrete; redesign the %s too, or if A is continuous, give --period %.*s",
                    other->role, other->role, (int)strcspn(word, " \n"), word);
}

void formulation_put(struct stream *stream, const struct formulation *f, bool dual) {
    const struct record *record = &RECORDS[dual];
    if (f->timing == TIMING_CONTINUOUS)
        stream_remove(stream, record->time);
    else
        stream_put_string(stream, record->time, TIMINGS[f->timing]);
    if (f->timing == TIMING_SAMPLED)
        stream_put_word(stream, record->period, f->period, 0);
    else
        stream_remove(stream, record->period);
    if (f->output_weight)
        stream_put_string(stream, WEIGHT, WEIGHTS[1]);
    else if (!dual)
        stream_remove(stream, WEIGHT);
}
