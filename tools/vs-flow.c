/* vs-flow: the Navier-Stokes flow of a shear layer under a feedback gain. */
#include "base/report.h"
#include "plants/layer/results/saved_flow.h"
#include "plants/layer/results/task.h"
#include "ui/cli/run_options.h"

#include <stdlib.h>

static void set_start(struct flow_task *task, struct refinement *goal, const struct run_request *r,
                      const bool *wavenumbers, const struct stream *stream,
                      const struct stream *plant) {
    struct error err;
    if (r->resume) {
        cli_check(flow_task_resume(goal, task, stream, cli_given("control-from"), &err), &err);
        run_request_note_dropped(r, stream, "");
    } else if (stream_find(plant, "x0")) {
        if (cli_given("amplitude") || cli_given("wavenumbers"))
            report_note(
                "starting from the block x0, so --amplitude and --wavenumbers have no effect");
        cli_check(flow_task_read_start(goal, task, plant, &err), &err);
    } else {
        cli_check(flow_task_displace(task, r->amplitude, wavenumbers, &err), &err);
    }
}

static void run_flow(struct stream *stream, const struct run_request *r, struct refinement goal) {
    struct flow_task task = {{.linear = r->linear}, r->options};
    struct flow_result result;
    struct plant_stream other;
    struct error err;
    const struct stream *plant = cli_read_plant(&other, stream, r->plant);
    if (!r->plant && r->controller.feedback == FEEDBACK_OUTPUT)
        plant_warn_if_merged(stream);
    bool *wavenumbers = run_request_wavenumbers(r, MOST_WAVES);
    bool *failed = run_request_read_controller(&task.controller, r, stream, false);
    cli_check(flow_task_read(&task, stream, plant, &err), &err);
    set_start(&task, &goal, r, wavenumbers, stream, plant);
    cli_check(flow_task_check_fixed(&task, &goal, &err) &&
                  flow_refine(&result, &task, &goal, &err) &&
                  flow_put(stream, plant, &result, goal.digits, &err),
              &err);
    struct text idle = {0};
    text_printf(&idle, "%s %s", task.setup.start.chosen ? "" : "amplitude wavenumbers",
                controller_has_noise(&r->controller) ? "" : "seed");
    run_request_record(r, stream, "X", idle.data);
    text_clear(&idle);
    flow_result_clear(&result);
    flow_task_clear(&task);
    plant_stream_clear(&other);
    MAT_CLEAR(&goal.from.row, &goal.nearby.row);
    free(wavenumbers);
    free(failed);
}

int main(int argc, char **argv) {
    enum { FEWEST_FLOW_FUNCTIONS = 2 * FEWEST_FUNCTIONS };
    struct run_request r = RUN_DEFAULTS("vs-flow", 0);
    long digits = USUAL_FLOW_DIGITS, waves = 0, functions = 0;
    const struct option options[] = {
        RUN_OPTIONS(&r),
        {"digits", "D", "correct digits of the energies (4)", .integer = &digits, .min = 1,
         .max = MOST_FLOW_DIGITS},
        {"modes", "M", "waves along the channel (enough for the digits)", .integer = &waves,
         .min = 1, .max = MOST_WAVES},
        {"functions", "n", "across the channel (enough for the digits)", .integer = &functions,
         .min = FEWEST_FLOW_FUNCTIONS, .max = MOST_FUNCTIONS},
        {0},
    };
    const struct tool tool = {"vs-flow", "[FILE...]",
                              "Adds the Navier-Stokes flow of a layer under the feedback gain K.",
                              options};
    const struct word_list files = cli_start(&tool, argc, argv);
    run_request_settle(&r, "", "");

    struct stream stream;
    cli_read(&stream, files);
    run_flow(&stream, &r, (struct refinement){digits, {(size_t)waves, (size_t)functions}});
    return cli_write(&stream);
}
