/* vs-plot draws one block of a stream, as text or into a picture file. */
#include "base/save.h"
#include "ui/cli/cli.h"
#include "ui/cli/view.h"
#include "ui/plot/plot.h"

#include <sys/ioctl.h>
#include <unistd.h>

static const char *const ABSCISSAS[] = {"time", "wavenumber", "position", NULL};

/* Text fills the terminal, less room for the prompt. If there is no terminal, or it is too small to
 * draw in, the size is that of a standard one. */
static void size_text(struct request *request) {
    enum { COLUMNS = 79, LINES = 24, LEAST_COLUMNS = 50, LEAST_LINES = 18 };
    struct winsize size = {0};
    const bool fits = ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 &&
                      size.ws_col >= LEAST_COLUMNS && size.ws_row >= LEAST_LINES;
    request->width = fits ? size.ws_col - 1U : COLUMNS;
    request->height = fits ? size.ws_row - 2U : LINES;
}

/* The first operand is the block even if a file has its name, and all the others are files. */
static const char *take_name(struct word_list *files, struct word_list operands) {
    struct word_list names;
    cli_split_operands(&names, files, operands);
    if (names.count == 0 && (files->count == 0 || !stream_name_is_valid(*files->items)))
        cli_usage_error("name the block to draw; vs-show lists them");
    *files = (struct word_list){names.items + 1, names.count + files->count - 1};
    if (names.count > 1 && access(*files->items, F_OK) != 0)
        cli_usage_error("one block is drawn at a time, and there is no file %s; the name poles "
                        "draws all the poles together",
                        *files->items);
    return names.items[0];
}

/* `file` names the run under --each, and is otherwise NULL. */
static void add_run(struct plot *plot, struct stream *stream, const char *name, const char *file) {
    struct subject subject;
    struct error err;
    bool ok = plot_find(&subject, stream, name, &err);
    for (size_t k = 0; k < subject.count; k++)
        cli_check_shown(stream, stream_peek(stream, subject.names[k]), file);
    ok = ok && plot_add(plot, stream, &subject, file, &err);
    if (!ok && file)
        error_prefix(&err, "%s", file);
    cli_check(ok, &err);
    stream_clear(stream);
}

int main(int argc, char **argv) {
    struct plot plot = {0};
    struct request *request = &plot.request;
    const char *output = NULL, *x_range = NULL, *y_range = NULL, *columns = NULL;
    int against = AGAINST_DEFAULT;
    const struct option options[] = {
        {"output", "FILE", "write FILE.png, .svg, .pdf or an animated .gif (text)", 'o',
         .text = &output},
        {"each", NULL, "overlay the files, each as a run of its own", .flag = &request->each},
        {"against", NULL, "the horizontal axis of a spectrum or of intensities (time)",
         .choice = &against, .choices = ABSCISSAS},
        {"times", "LIST", "only these times, as in 0,0.5,end or 2:4", .text = &request->times},
        {"columns", "I:J", "only the curves in these columns", .text = &columns},
        {"xrange", "LOW:HIGH", "the range of the horizontal axis", .text = &x_range},
        {"yrange", "LOW:HIGH", "the range of the vertical axis", .text = &y_range},
        {"streamlines", NULL, "draw the streamlines over the vorticity",
         .flag = &request->streamlines},
        {"scale", "S", "colour the vorticity from -S to S (to suit the data)",
         .real = &request->scale, .min = 1e-300, .max = 1e300},
        {"title", "TEXT", "the title (the name of the block)", .text = &request->title},
        {0},
    };
    const struct tool tool = {"vs-plot", "NAME [FILE...]",
                              "Draws a block as curves, points, arrows or a map in colour.",
                              options};
    struct word_list files;
    struct error err;
    const char *name = take_name(&files, cli_start(&tool, argc, argv));
    size_text(request);
    request->title = request->title ? request->title : name;
    request->against = (enum abscissa)against;
    request->columns = view_range("--columns", columns);
    request->columns_chosen = columns != NULL;
    cli_check(limits_parse(&request->x, "--xrange", x_range, &err) &&
                  limits_parse(&request->y, "--yrange", y_range, &err) &&
                  (!output || plot_format_of(&request->format, output, &err)),
              &err);

    struct stream stream;
    if (request->each) {
        for (size_t run = 0; run < view_count_runs(files); run++)
            add_run(&plot, &stream, name, view_read_run(&stream, files, run));
    } else {
        struct subject shown = plot_candidates(name);
        view_read(&stream, files, (struct word_list){shown.names, shown.count});
        add_run(&plot, &stream, name, NULL);
    }
    cli_check(plot_finish(&plot, &err), &err);
    if (output)
        cli_check(file_save(output, &plot.picture, &err), &err);
    else
        fputs(text_string(&plot.picture), stdout);
    plot_clear(&plot);
    return cli_finish(STATUS_DONE);
}
