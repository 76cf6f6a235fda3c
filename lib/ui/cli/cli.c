/* Parses a tool's arguments, reads its input, writes its output, and exits on an error. */
#include "ui/cli/cli.h"

#include "base/cpu.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "io/provenance/settings.h"
#include "io/provenance/sources.h"
#include "io/stream/conventions.h"
#include "io/stream/display.h"
#include "ui/cli/checks.h"
#include "ui/cli/completion.h"
#include "ui/cli/messages.h"

#include <errno.h>
#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#define VERSION "1.2.0" /* the Makefile reads this line */

static struct {
    struct tool tool;
    struct text command; /* for the history */
    struct text maker;   /* the tool with its own options, to name for a rerun */
    struct word_list operands, given;
    long threads;
    int shell;
    bool strict, help, version;
    bool input_settled; /* standard input is read, or has been checked for a waiting stream */
} state;

static const struct option COMMON_OPTIONS[] = {
    {"threads", "N", "threads to use (VS_THREADS, or the cores available)",
     .integer = &state.threads, .min = 1, .max = MAX_THREADS},
    {"strict", NULL, "fail if any input is stale or ignored (VS_STRICT=1)", .flag = &state.strict},
    {"completion", NULL, "print the completion script for a shell", .choice = &state.shell,
     .choices = SHELL_NAMES},
    {"help", NULL, "show this help", 'h', .flag = &state.help},
    {"version", NULL, "show the version", .flag = &state.version},
    {0},
};

static bool must_refuse(void) {
    return state.strict && messages_any_ignored();
}

void cli_fail(const struct error *err) {
    messages_print(err->message);
    checks_conclude(err->status == STATUS_NO);
    /* Whatever is waiting for standard output stays unwritten. */
    _exit((int)(must_refuse() ? STATUS_BAD_INPUT : err->status));
}

void cli_enforce_strict(void) {
    if (must_refuse())
        cli_usage_error("under --strict or VS_STRICT, stale or ignored input is an error");
}

void cli_usage_error(const char *format, ...) {
    struct error err = {.status = STATUS_BAD_INPUT};
    va_list args;
    va_start(args, format);
    vsnprintf(err.message, sizeof err.message, format, args);
    va_end(args);
    cli_fail(&err);
}

void cli_refuse(bool clash, const char *first, const char *second, const char *reason) {
    if (clash)
        cli_usage_error("%s does not go with %s: %s", first, second, reason);
}

bool cli_given(const char *name) {
    for (size_t k = 0; k < state.given.count; k++)
        if (strcmp(state.given.items[k], name) == 0)
            return true;
    return false;
}

static void print_help(FILE *out) {
    const struct tool *tool = &state.tool;
    fprintf(out, "usage: %s [OPTION...]%s%s\n%s\n\n", tool->name, *tool->operands ? " " : "",
            tool->operands, tool->purpose);
    options_print(out, tool->options);
    options_print(out, COMMON_OPTIONS);
    fprintf(out, "\nSee man %s.\n", tool->name);
}

static void append_word(struct text *command, const char *word) {
    text_putc(command, ' ');
    text_shell_word(command, word);
}

/* Finds the option that `word` names, and any value joined to it. */
static const struct option *find_option(const struct option *table, const char *word,
                                        const char **value) {
    if (word[1] != '-') {
        *value = word[2] ? word + 2 : NULL;
        return options_find_letter(table, word[1]);
    }
    const size_t length = strcspn(word + 2, "=");
    *value = word[2 + length] ? word + 3 + length : NULL;
    return options_find(table, word + 2, length);
}

/* Returns how many arguments the option took. */
static int take_option(char **words) {
    struct error err;
    const char *value;
    const struct option *own = find_option(state.tool.options, words[0], &value);
    const struct option *option = own ? own : find_option(COMMON_OPTIONS, words[0], &value);
    if (!option)
        cli_usage_error("unknown option '%.60s'; see %s --help", words[0], state.tool.name);
    const int taken = !option->flag && !value && words[1] ? 2 : 1;
    if (!option_set(option, taken == 2 ? words[1] : value, &err)) {
        if (option->letter)
            error_prefix(&err, "-%c, --%s", option->letter, option->name);
        else
            error_prefix(&err, "--%s", option->name);
        cli_fail(&err);
    }
    state.given.items[state.given.count++] = option->name;
    for (int k = 0; own && k < taken; k++) { /* the thread count must not change the output */
        append_word(&state.command, words[k]);
        append_word(&state.maker, words[k]);
    }
    return taken;
}

static void read_environment(void) {
    const char *threads = getenv("VS_THREADS"), *kernel = getenv("VS_KERNEL");
    const char *strict = getenv("VS_STRICT");
    struct error err;
    if (strict && *strict && strcmp(strict, "0") != 0 && strcmp(strict, "1") != 0)
        cli_usage_error("VS_STRICT: '%.40s' is neither 0 nor 1", strict);
    state.strict = state.strict || (strict && *strict == '1');
    if (!state.threads && threads && *threads && !option_set(COMMON_OPTIONS, threads, &err))
        cli_usage_error("VS_THREADS: %s", err.message);
    if (kernel && *kernel && !cpu_force(kernel, &err))
        cli_usage_error("VS_KERNEL: %s", err.message);
    parallel_set_threads(state.threads ? (size_t)state.threads : parallel_cores());
}

/* The solvers free and allocate matrices at a high rate. By default glibc would hand each back to
 * the kernel, and page faults would take a third of the time. */
static void tune_allocator(void) {
#ifdef __GLIBC__
    enum {
        LARGEST_ON_HEAP = 8 << 20, /* bytes in one allocation; a larger one goes back at once */
        MOST_KEPT_FREE = 64 << 20, /* bytes, which is room for several such allocations */
    };
    mallopt(M_MMAP_THRESHOLD, LARGEST_ON_HEAP);
    mallopt(M_TRIM_THRESHOLD, MOST_KEPT_FREE);
#endif
}

/* Whether an argument names standard input: as "-", by a path such as /dev/stdin, or as the file
 * that it is redirected from. */
static bool names_standard_input(const char *word) {
    struct stat named, input;
    return strcmp(word, "-") == 0 || (stat(word, &named) == 0 && fstat(STDIN_FILENO, &input) == 0 &&
                                      named.st_dev == input.st_dev && named.st_ino == input.st_ino);
}

struct word_list cli_start(const struct tool *tool, int argc, char **argv) {
    state.tool = *tool;
    messages_start(tool->name);
    parallel_prepare_thread();
    tune_allocator();
    signal(SIGXFSZ, SIG_IGN); /* so that a file size limit is a failed write like any other */
    text_puts(&state.command, tool->name);
    text_puts(&state.maker, tool->name);
    state.operands.items = memory_alloc((size_t)argc, sizeof(char *));
    state.given.items = memory_alloc((size_t)argc, sizeof(char *));
    bool only_operands = false;
    for (int k = 1; k < argc;) {
        if (!only_operands && argv[k][0] == '-' && argv[k][1] && strcmp(argv[k], "--") != 0) {
            k += take_option(argv + k);
            continue;
        }
        if (only_operands || strcmp(argv[k], "--") != 0)
            state.operands.items[state.operands.count++] = argv[k];
        else
            only_operands = true;
        append_word(&state.command, argv[k++]);
    }
    if (state.help)
        print_help(stdout);
    else if (state.version)
        printf("%s %s\n", tool->name, VERSION);
    else if (cli_given("completion"))
        completion_print(stdout, (enum shell)state.shell, tool->name, tool->operands,
                         (const struct option *const[]){tool->options, COMMON_OPTIONS, NULL});
    if (state.help || state.version || cli_given("completion"))
        exit(cli_finish(STATUS_DONE));
    if (!*tool->operands && state.operands.count > 0)
        cli_usage_error("unexpected argument '%.60s'; see %s --help", state.operands.items[0],
                        tool->name);
    struct error err;
    cli_check(options_refine(tool->options, &err), &err);
    read_environment();
    for (int k = 1; k < argc && !state.input_settled; k++) {
        const char *equals = strchr(argv[k], '=');
        state.input_settled =
            names_standard_input(argv[k]) || (equals && names_standard_input(equals + 1));
    }
    return state.operands;
}

static bool input_is_piped(void) {
    struct stat input;
    return fstat(STDIN_FILENO, &input) == 0 && !S_ISCHR(input.st_mode);
}

void cli_split_operands(struct word_list *names, struct word_list *files,
                        struct word_list operands) {
    size_t count = 0;
    bool has_file = false;
    for (size_t k = 0; k < operands.count; k++)
        has_file = has_file || !stream_name_is_valid(operands.items[k]);
    for (size_t k = 0; k < operands.count; k++) {
        const char *word = operands.items[k];
        if (!stream_name_is_valid(word) ||
            (!has_file && !input_is_piped() && access(word, F_OK) == 0))
            continue;
        memmove(operands.items + count + 1, operands.items + count, (k - count) * sizeof word);
        operands.items[count++] = word;
    }
    *names = (struct word_list){operands.items, count};
    *files = (struct word_list){operands.items + count, operands.count - count};
}

static void read_file(struct stream *stream, const char *path) {
    struct error err;
    const bool standard = strcmp(path, "-") == 0;
    FILE *file = standard ? stdin : fopen(path, "rb");
    if (!file)
        cli_usage_error("cannot open %s: %s", path, strerror(errno));
    cli_check(stream_read(stream, file, standard ? "standard input" : path, &err), &err);
    if (!standard)
        fclose(file);
}

static void settle_input(bool is_read, bool has_files) {
    if (!state.input_settled && !is_read)
        checks_skip_standard_input(has_files);
    state.input_settled = true;
}

void cli_read_to_view(struct stream *stream, struct word_list files) {
    *stream = (struct stream){0};
    if (files.count == 0 && isatty(STDIN_FILENO)) {
        messages_print("no input: name a file, or pipe a stream in");
        print_help(stderr);
        _exit(STATUS_BAD_INPUT);
    }
    if (files.count == 0)
        read_file(stream, "-");
    for (size_t k = 0; k < files.count; k++)
        read_file(stream, files.items[k]);
    settle_input(files.count == 0, true);
    cli_enforce_strict();
}

/* Under --strict, a stale block ends the run before the work begins. */
static void check_use(const struct stream *stream, const struct block *block) {
    checks_use(stream, block);
    cli_enforce_strict();
}

void cli_read(struct stream *stream, struct word_list files) {
    cli_read_to_view(stream, files);
    stream_record_lookups(stream, check_use);
    checks_watch(stream, state.tool.name, state.tool.options);
}

void cli_check_shown(const struct stream *stream, const struct block *block, const char *file) {
    checks_warn_if_stale(stream, block, file);
    cli_enforce_strict();
}

void cli_check_all_shown(const struct stream *stream, const char *file) {
    checks_use_all(stream, file);
    cli_enforce_strict();
}

void cli_record_settings(struct stream *stream, const char *block, const char *unused) {
    struct text list = {0}, value = {0};
    text_puts(&list, state.tool.name);
    for (const struct option *option = state.tool.options; option->name; option++) {
        const bool given = cli_given(option->name);
        value.length = 0;
        option_print_value(&value, option, given);
        if (value.length > 0 && !name_is_listed(option->name, unused))
            settings_append(&list, option->name, value.data, !given);
    }
    settings_store(stream, block, &list);
    text_clear(&list);
    text_clear(&value);
}

/* Lists the blocks that this tool added, and shows those that are small enough for a screen. */
static void summarise(const struct stream *stream) {
    enum { DIGITS = 6, WIDEST = 5, MOST_ROWS = 8 };
    const struct display how = {DIGITS, false, WHOLE_RANGE, WHOLE_RANGE, MOST_ROWS};
    struct error err;
    for (size_t k = 0; k < stream->count; k++) {
        const struct block *block = &stream->blocks[k];
        if (!block->fresh)
            continue;
        display_line(stdout, block, how.digits, "");
        if (block->rows > 0 && block->rows * block->cols > 1 && block->form != FORM_STRING &&
            block->cols <= WIDEST && (block->labels || block->rows <= how.most_rows))
            cli_check(display_table(stdout, block, &how, &err), &err);
    }
    puts("(a summary: redirect or pipe the output to get the stream)");
}

int cli_write(struct stream *stream) {
    struct error err;
    settle_input(false, false);
    checks_conclude(true);
    cli_enforce_strict();
    messages_settle();
    sources_record(stream,
                   state.maker.length <= LONGEST_MAKER ? state.maker.data : state.tool.name);
    stream_add_history(stream, state.command.data);
    if (isatty(STDOUT_FILENO))
        summarise(stream);
    else
        cli_check(stream_write(stream, stdout, &err), &err);
    stream_clear(stream);
    return cli_finish(STATUS_DONE);
}

int cli_finish(enum status status) {
    fflush(stdout);
    checks_conclude(true);
    cli_enforce_strict();
    messages_settle();
    if (ferror(stdout) || fclose(stdout) != 0)
        cli_usage_error("cannot write the output: %s", strerror(errno));
    return (int)status;
}
