/* The options with which vs-eig, vs-response and vs-lyap describe a linear loop. */
#ifndef UI_CLI_LOOP_OPTIONS_H
#define UI_CLI_LOOP_OPTIONS_H

#include "base/choice.h"
#include "control/system/loop.h"
#include "ui/cli/plant_option.h"

enum loop_feedback { LOOP_FEEDBACK_UNSAID = -1, LOOP_FEEDBACK_STATE, LOOP_FEEDBACK_OUTPUT };

/* It must not be moved. */
struct loop_request {
    enum loop_feedback feedback;
    const char *plant_path;
    struct plant_stream plant;
    struct loop_source source;
};

#define LOOP_REQUEST                                                                               \
    { LOOP_FEEDBACK_UNSAID }

// clang-format off
#define OPTIONS_OF_A_LOOP(r)                                                                       \
    OPTION_PLANT(&(r)->plant_path),                                                                \
    {"feedback", NULL, "from the state, or from the sensors through the estimator",                \
     .choice = AS_CHOICE(&(r)->feedback),                                                          \
     .choices = (const char *const[]){"state", "output", NULL}},                                   \
    {"period", "H", "hold the control over periods of this length (as the design records)",        \
     .decimal = &(r)->source.options.period, .above_min = true, .max = INFINITY},                  \
    {"delay", "K", "apply a held control this many periods late (0)",                              \
     .integer = &(r)->source.options.delay, .min = 0, .max = MOST_DELAY},                          \
    {"discrete", NULL, "take A and B as discrete, even if vs-dare has not recorded that",          \
     .flag = &(r)->source.options.discrete}
// clang-format on

/* Reads the design into `stream`, and the plant. Unless --feedback says otherwise, the feedback is
 * from the state, or with `any_estimator` from the sensors if there is an L. */
void cli_read_loop(struct loop_request *r, struct stream *stream, struct word_list files,
                   bool any_estimator);

/* Takes the place of cli_write. */
int cli_write_loop(struct loop_request *r, struct stream *stream);

#endif
