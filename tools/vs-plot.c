/* vs-plot draws one block of a stream, as text or into a picture file. */
#include "base/save.h"
#include "cli/cli.h"
#include "plot/plot.h"
#include "stream/get.h"

#include <sys/ioctl.h>
#include <unistd.h>

/* Returns the terminal's size, less room for the prompt. If there is no terminal, or it is too
 * small to draw in, the size is that of a standard one. */
static struct canvas text_canvas(void) {
    enum { COLUMNS = 79, LINES = 24, LEAST_COLUMNS = 50, LEAST_LINES = 18 };
    struct winsize size = {0};
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) != 0 || size.ws_col < LEAST_COLUMNS ||
        size.ws_row < LEAST_LINES)
        return (struct canvas){PLOT_TEXT, COLUMNS, LINES};
    return (struct canvas){PLOT_TEXT, size.ws_col - 1U, size.ws_row - 2U};
}

int main(int argc, char **argv) {
    const char *output = NULL;
    const struct option options[] = {
        {"output", "FILE", "write a picture: FILE.png, .svg or .pdf (text on standard output)", 'o',
         .text = &output},
        {0},
    };
    const struct tool tool = {"vs-plot", "NAME [FILE...]",
                              "Draws a block as curves, poles or a map of magnitudes.", options};
    struct word_list names, files;
    cli_split_operands(&names, &files, cli_start(&tool, argc, argv));
    if (names.count == 0 && (files.count == 0 || !stream_name_is_valid(*files.items)))
        cli_usage_error("name the block to draw; vs-show lists them");
    /* The first operand is the block even if a file has its name, and all the others are files. */
    const char *name = names.items[0];
    files = (struct word_list){names.items + 1, names.count + files.count - 1};
    if (names.count > 1 && access(*files.items, F_OK) != 0)
        cli_usage_error("one block is drawn at a time, and there is no file %s", *files.items);

    struct canvas canvas = text_canvas();
    struct stream stream;
    struct text picture = {0};
    struct error err;
    cli_check(!output || plot_format_of(&canvas.format, output, &err), &err);
    cli_read_to_view(&stream, files);
    const struct block *block = stream_require(&stream, name, &err);
    cli_check(block != NULL, &err);
    cli_check_shown(&stream, block, NULL);
    cli_check(plot_block(&picture, block, canvas, &err), &err);
    if (output)
        cli_check(file_save(output, &picture, &err), &err);
    else
        fputs(text_string(&picture), stdout);
    text_clear(&picture);
    stream_clear(&stream);
    return cli_finish(STATUS_DONE);
}
