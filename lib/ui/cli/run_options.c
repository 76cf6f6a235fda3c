/* Checks, completes and records the options of a run. */
#include "ui/cli/run_options.h"

#include "base/report.h"
#include "io/provenance/settings.h"
#include "io/stream/conventions.h"

#include <string.h>

/* Refuses `first` together with any given option of the list. */
static void refuse_any(const char *first, const char *list, const char *reason) {
    char name[MAX_NAME + 1] = "--";
    for (int length; sscanf(list, "%64s%n", name + 2, &length) == 1; list += length)
        cli_refuse(cli_given(name + 2) && strcmp(name, first) != 0, first, name, reason);
}

void run_request_settle(struct run_request *r, const char *of_actuators, const char *of_start) {
    const char *idle = "no actuator acts", *twice = "each sets the initial condition";
    struct controller *c = &r->controller;
    cli_refuse(r->open_loop && c->feedback == FEEDBACK_OUTPUT, "--open-loop", "--feedback output",
               idle);
    if (r->open_loop) {
        refuse_any("--open-loop", "control-from delay saturate fail", idle);
        refuse_any("--open-loop", of_actuators, idle);
    }
    cli_refuse(controller_has_noise(c) && c->feedback != FEEDBACK_OUTPUT, "--sensor-noise",
               r->open_loop ? "--open-loop" : "--feedback state",
               "the sensors are read only under --feedback output");
    if (r->resume) {
        refuse_any("--resume", of_start, twice);
        refuse_any("--resume", "amplitude wavenumbers", twice);
    }
    c->feedback = r->open_loop ? FEEDBACK_NONE : c->feedback;
}

static bool *parse_set(const char *option, const char *list, size_t most) {
    struct error err;
    bool *chosen = options_parse_set(list, most, &err);
    if (!chosen)
        cli_usage_error("%s: %s", option, err.message);
    return chosen;
}

const struct stream *run_request_read_plant(struct plant_stream *plant, const struct run_request *r,
                                            const struct stream *design) {
    struct error err;
    const bool output = r->controller.feedback == FEEDBACK_OUTPUT;
    const struct stream *stream = cli_read_plant(plant, design, r->plant);
    if (r->plant && !r->open_loop)
        cli_check(plant_stream_check_fit(plant, output, &err), &err);
    else if (output)
        plant_warn_if_merged(design);
    return stream;
}

bool *run_request_read_controller(struct controller *c, const struct run_request *r,
                                  const struct stream *design, bool with_b) {
    struct error err;
    *c = r->controller;
    cli_check(controller_read(c, design, with_b, &err), &err);
    bool *failed = r->fail ? parse_set("--fail", r->fail, c->k.rows) : NULL;
    c->failed = failed ? failed + 1 : NULL; /* the user counts from 1 */
    return failed;
}

bool *run_request_wavenumbers(const struct run_request *r, size_t most) {
    return parse_set("--wavenumbers", r->wavenumbers, most);
}

void run_request_note_dropped(const struct run_request *r, const struct stream *stream,
                              const char *of_equations) {
    static const char EQUATIONS[] =
        "linear open-loop feedback plant delay saturate fail sensor-noise seed";
    struct setting earlier;
    for (struct settings_cursor cursor = {0}; settings_next(&earlier, &cursor, stream);) {
        char name[MAX_NAME + 1];
        snprintf(name, sizeof name, "%.*s", earlier.name_length, earlier.name);
        const bool own = strlen(r->options.tool) == (size_t)earlier.tool_length &&
                         starts_with(earlier.tool, r->options.tool);
        if (own && !earlier.is_default && *name && !cli_given(name) &&
            (name_is_listed(name, EQUATIONS) || name_is_listed(name, of_equations))) {
            const bool flag = name_is_listed(name, "linear open-loop");
            report_note("the earlier run had --%s%s%.*s, and this one goes on without it; repeat "
                        "the option to keep it",
                        name, flag ? "" : " ", flag ? 0 : earlier.value_length, earlier.value);
        }
    }
}

void run_request_record(const struct run_request *r, struct stream *stream, const char *block,
                        const char *idle) {
    struct text unused = {0};
    text_printf(&unused, "%s %s %s %s %s", idle, r->resume ? "amplitude wavenumbers" : "",
                r->resume && !cli_given("control-from") ? "control-from" : "",
                r->open_loop ? "feedback control-from" : "",
                r->controller.feedback != FEEDBACK_OUTPUT ? "sensor-noise" : "");
    cli_record_settings(stream, block, unused.data);
    text_clear(&unused);
}
