/* Looks at standard input without reading it: a file through pread, a socket through MSG_PEEK, and
 * a pipe through tee(2), which copies its contents. /proc tells who else holds a pipe. Where any of
 * these is missing, nothing is found to be waiting. */
#include "ui/cli/waiting.h"

#include "io/stream/header.h"

#include <dirent.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    PEEK_BYTES = 4096,      /* room for the comments that may precede a first block */
    LONGEST_WAIT_MS = 1000, /* for a writer that has not begun */
    WAIT_STEP_MS = 20,      /* between two looks at that writer */
    /* Shells give a process substitution a descriptor in this range. */
    FIRST_SUBSTITUTION = 10,
    LAST_SUBSTITUTION = 63,
};

static ssize_t peek(char *buffer, size_t size) {
    struct stat input;
    int copy[2];
    if (fstat(STDIN_FILENO, &input) != 0)
        return -1;
    if (S_ISREG(input.st_mode))
        return pread(STDIN_FILENO, buffer, size, lseek(STDIN_FILENO, 0, SEEK_CUR));
    if (S_ISSOCK(input.st_mode))
        return recv(STDIN_FILENO, buffer, size, MSG_PEEK | MSG_DONTWAIT);
    if (!S_ISFIFO(input.st_mode) || pipe(copy) != 0)
        return -1;
    ssize_t length = tee(STDIN_FILENO, copy[1], size, SPLICE_F_NONBLOCK);
    if (length > 0)
        length = read(copy[0], buffer, (size_t)length);
    close(copy[0]);
    close(copy[1]);
    return length;
}

/* A stream opens with its banner, or has only comments before the header of its first block. */
bool waiting_stream_has_arrived(void) {
    char head[PEEK_BYTES + 1] = "", *rest;
    bool named = false;
    if (peek(head, PEEK_BYTES) <= 0)
        return false;
    for (const char *line = strtok_r(head, "\r\n", &rest); line && header_comment(line);
         line = strtok_r(NULL, "\r\n", &rest)) {
        if (starts_with(header_comment(line), "vs-stream ") ||
            (named && header_value(line, "type")))
            return true;
        named = header_value(line, "name") != NULL;
    }
    return false;
}

struct process {
    pid_t id, parent;
    bool busy;      /* it is computing, or waiting for a processor or a disk */
    bool is_filter; /* it is one of our tools that write a stream */
};

/* Reads a small file such as /proc/ID/stat. The text is empty if that fails. */
static void read_proc(char *text, size_t size, pid_t id, const char *name) {
    char path[64];
    snprintf(path, sizeof path, "/proc/%d/%s", (int)id, name);
    FILE *file = fopen(path, "r");
    text[file ? fread(text, 1, size - 1, file) : 0] = '\0';
    if (file)
        fclose(file);
}

/* The line reads "ID (NAME) STATE PARENT …". The id is 0 if there is no such process. */
static struct process describe(pid_t id) {
    char line[128];
    read_proc(line, sizeof line, id, "stat");
    const char *name = strchr(line, '('), *end = strrchr(line, ')');
    if (!name || !end || strlen(end) < sizeof ") R 1" - 1)
        return (struct process){0};
    const bool viewer = starts_with(name, "(vs-show)") || starts_with(name, "(vs-plot)") ||
                        starts_with(name, "(vs-cmp)");
    return (struct process){id, (pid_t)strtol(end + 3, NULL, 10), end[2] == 'R' || end[2] == 'D',
                            starts_with(name, "(vs-") && !viewer};
}

static bool stat_descriptor(struct stat *file, pid_t id, int descriptor) {
    char path[64];
    snprintf(path, sizeof path, "/proc/%d/fd/%d", (int)id, descriptor);
    return stat(path, file) == 0;
}

/* Whether a descriptor of another process and one of ours lead to the same file. */
static bool shares(pid_t id, int its_descriptor, int our_descriptor) {
    struct stat its, ours;
    return stat_descriptor(&its, id, its_descriptor) && fstat(our_descriptor, &ours) == 0 &&
           its.st_dev == ours.st_dev && its.st_ino == ours.st_ino;
}

/* The shell gives a command its pipe on some spare descriptor, and makes that the standard output
 * only when the command first runs. On a busy machine we may have run before it. */
static bool is_about_to_write(pid_t id) {
    if (id == getpid() || describe(id).parent != getppid() || waiting_input_is_inherited())
        return false;
    for (int descriptor = STDERR_FILENO + 1; descriptor <= LAST_SUBSTITUTION; descriptor++)
        if (shares(id, descriptor, STDIN_FILENO))
            return true;
    return false;
}

/* Finds the process of our session whose standard output is our standard input. If there are
 * several, as with a subshell and its commands, one of our filters is preferred. */
static struct process find_writer(void) {
    struct process writer = {0};
    const pid_t session = getsid(0);
    DIR *all = opendir("/proc");
    for (const struct dirent *entry; all && (entry = readdir(all));) {
        const pid_t id = (pid_t)strtol(entry->d_name, NULL, 10);
        if (id <= 0 || getsid(id) != session ||
            !(is_about_to_write(id) || shares(id, STDOUT_FILENO, STDIN_FILENO)))
            continue;
        const struct process found = describe(id);
        const bool busy = writer.busy || found.busy;
        if (!writer.id || found.is_filter)
            writer = found;
        writer.busy = busy;
    }
    if (all)
        closedir(all);
    return writer;
}

/* An idle pipe, such as make, ssh or a batch system leaves open, must cost no time. So a writer is
 * waited for only while it works, or if it was started together with this process. */
bool waiting_stream_is_coming(void) {
    struct pollfd input = {.fd = STDIN_FILENO, .events = POLLIN};
    struct stat file;
    const bool piped = fstat(STDIN_FILENO, &file) == 0 && S_ISFIFO(file.st_mode);
    for (int waited = 0; piped && waited < LONGEST_WAIT_MS && poll(&input, 1, 0) == 0;
         waited += WAIT_STEP_MS) {
        const struct process writer = find_writer();
        if (writer.is_filter)
            return true;
        if (!writer.id || (!writer.busy && waiting_input_is_inherited()))
            break;
        poll(&input, 1, WAIT_STEP_MS);
    }
    return waiting_stream_has_arrived();
}

bool waiting_input_is_inherited(void) {
    return shares(getppid(), STDIN_FILENO, STDIN_FILENO);
}

/* The outer command keeps the reading end of the substitution's pipe open across exec, while the
 * commands inside do not get it. */
static bool reads_substitution(pid_t id, int descriptor) {
    char name[24], info[128];
    struct stat file;
    if (!stat_descriptor(&file, id, descriptor) || !S_ISFIFO(file.st_mode) ||
        shares(id, descriptor, descriptor))
        return false;
    snprintf(name, sizeof name, "fdinfo/%d", descriptor);
    read_proc(info, sizeof info, id, name);
    const char *flags = strstr(info, "flags:");
    return flags && !(strtol(flags + strlen("flags:"), NULL, 8) & (O_ACCMODE | O_CLOEXEC));
}

bool waiting_input_is_for_another(void) {
    for (pid_t id = getppid(); id > 1 && shares(id, STDIN_FILENO, STDIN_FILENO);
         id = describe(id).parent)
        for (int descriptor = FIRST_SUBSTITUTION; descriptor <= LAST_SUBSTITUTION; descriptor++)
            if (reads_substitution(id, descriptor))
                return true;
    return false;
}
