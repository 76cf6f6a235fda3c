/* Reads the streams that the options of a loop name. */
#include "ui/cli/loop_options.h"

#include "io/stream/get.h"
#include "ui/cli/checks.h"

void cli_read_loop(struct loop_request *r, struct stream *stream, struct word_list files,
                   bool any_estimator) {
    struct loop_options *o = &r->source.options;
    struct error err;
    cli_refuse(o->discrete && o->period, "--discrete", "--period",
               "only a continuous plant can be sampled");
    cli_read(stream, files);
    r->source.design = stream;
    r->source.plant = cli_read_plant(&r->plant, stream, r->plant_path);
    o->output_feedback = r->feedback == LOOP_FEEDBACK_UNSAID
                             ? any_estimator && stream_find(stream, "L")
                             : r->feedback == LOOP_FEEDBACK_OUTPUT;
    if (r->feedback == LOOP_FEEDBACK_OUTPUT && !any_estimator && !stream_peek(stream, "K"))
        cli_check(stream_require(stream, "K", &err), &err);
    if (r->plant_path)
        cli_check(plant_stream_check_fit(&r->plant, o->output_feedback, &err), &err);
    else if (o->output_feedback)
        plant_warn_if_merged(stream);
}

int cli_write_loop(struct loop_request *r, struct stream *stream) {
    plant_stream_clear(&r->plant);
    return cli_write(stream);
}
