/* Finds the control groups of this process and reads their limits; see cgroups(7) and proc(5).
 *
 * /proc/self/cgroup names the group, and /proc/self/mountinfo tells where its hierarchy is mounted.
 * A limit on any ancestor binds too: Slurm puts it on the job, and the process in a task below. */
#include "base/cgroup.h"

#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Returns the limit that the files in a group's folder set: INFINITY if they set none, and NAN if
 * they are not there. */
typedef double limit_reader(const char *folder);

struct hierarchy {
    const char *controller; /* "" for version 2, where all controllers share one hierarchy */
    const char *usual_mount;
    limit_reader *read;
};

static FILE *open_in(const char *folder, const char *name) {
    char path[PATH_MAX];
    const int length = snprintf(path, sizeof path, "%s/%s", folder, name);
    return length < (int)sizeof path ? fopen(path, "r") : NULL;
}

/* Reads the first number of a file, divided by the second if there is one. Version 2 writes "max"
 * for no limit, and version 1 writes −1 or a huge number. */
static double read_ratio(const char *folder, const char *name) {
    FILE *file = open_in(folder, name);
    if (!file)
        return NAN;
    char line[64], *rest = line;
    const double first = fgets(line, sizeof line, file) ? strtod(line, &rest) : 0;
    fclose(file);
    if (!(first > 0))
        return INFINITY;
    const double second = strtod(rest, NULL);
    return second > 0 ? first / second : first;
}

static double memory_v1(const char *folder) {
    return read_ratio(folder, "memory.limit_in_bytes");
}

static double memory_v2(const char *folder) {
    return read_ratio(folder, "memory.max");
}

static double quota_v1(const char *folder) {
    const double quota = read_ratio(folder, "cpu.cfs_quota_us");
    return isfinite(quota) ? quota / read_ratio(folder, "cpu.cfs_period_us") : quota;
}

static double quota_v2(const char *folder) {
    return read_ratio(folder, "cpu.max");
}

/* Whether a list such as "cpu,cpuacct" has this word. The empty word is only in the empty list. */
static bool lists(const char *list, const char *word) {
    for (;; list++) {
        const size_t length = strcspn(list, ",");
        if (length == strlen(word) && strncmp(list, word, length) == 0)
            return true;
        list += length;
        if (!*list)
            return false;
    }
}

/* Copies the group's path from the line "ID:CONTROLLERS:PATH". Without one it stays as it is. */
static void find_group(char group[PATH_MAX], const char *root, const char *controller) {
    FILE *file = open_in(root, "proc/self/cgroup");
    if (!file)
        return;
    char *line = NULL;
    for (size_t room = 0; getline(&line, &room, file) > 0;) {
        char *rest = line;
        strsep(&rest, ":");
        const char *controllers = strsep(&rest, ":"), *path = strsep(&rest, "\n");
        if (path && lists(controllers, controller))
            snprintf(group, PATH_MAX, "%s", path);
    }
    free(line);
    fclose(file);
}

/* The least limit in the folder of the group and in those above it, up to the mount point. Here and
 * below, fmin ignores a NAN. */
static double least_upwards(const char *root, const char *mount, const char *group,
                            limit_reader *read) {
    char folder[PATH_MAX];
    if (snprintf(folder, sizeof folder, "%s%s%s", root, mount, group) >= (int)sizeof folder)
        return NAN;
    char *const below_mount = folder + strlen(root) + strlen(mount);
    double least = read(folder);
    for (char *slash; (slash = strrchr(below_mount, '/'));) {
        *slash = '\0';
        least = fmin(least, read(folder));
    }
    return least;
}

/* mountinfo writes a space in a path as \040. */
static void unescape(char *path) {
    for (const char *from = path; *from;) {
        if (from[0] == '\\' && strspn(from + 1, "01234567") >= 3) {
            *path++ = (char)((from[1] - '0') * 64 + (from[2] - '0') * 8 + (from[3] - '0'));
            from += 4;
        } else {
            *path++ = *from++;
        }
    }
    *path = '\0';
}

/* The limit under one line of mountinfo, which reads
 *     ID PARENT DEVICE TOP MOUNT OPTIONS... - TYPE SOURCE CONTROLLERS
 * TOP is the group that appears at MOUNT. In a container it is often the container's own. */
static double limit_under_mount(char *line, const char *root, const char *group,
                                const struct hierarchy *h) {
    char *tail = strstr(line, " - cgroup");
    if (!tail)
        return NAN;
    tail += strlen(" - ");
    const char *type = strsep(&tail, " ");
    strsep(&tail, " ");
    const char *controllers = strcmp(type, "cgroup2") == 0 ? "" : strsep(&tail, "\n");
    for (int skipped = 0; skipped < 3; skipped++)
        strsep(&line, " ");
    char *top = strsep(&line, " "), *mount = strsep(&line, " ");
    if (!controllers || !mount || !lists(controllers, h->controller))
        return NAN;
    unescape(top);
    unescape(mount);
    const size_t length = strcmp(top, "/") == 0 ? 0 : strlen(top);
    if (strncmp(group, top, length) != 0 || (group[length] && group[length] != '/'))
        return NAN;
    return least_upwards(root, mount, group + length, h->read);
}

static double limit_in(const char *root, const struct hierarchy *h) {
    char group[PATH_MAX] = "";
    find_group(group, root, h->controller);
    double least = NAN;
    FILE *mounts = open_in(root, "proc/self/mountinfo");
    if (mounts) {
        char *line = NULL;
        for (size_t room = 0; getline(&line, &room, mounts) > 0;)
            least = fmin(least, limit_under_mount(line, root, group, h));
        free(line);
        fclose(mounts);
    }
    if (isnan(least))
        least = least_upwards(root, h->usual_mount, group, h->read);
    return least;
}

/* A controller belongs to one version at a time. */
static double limit_in_either(const char *root, const struct hierarchy *v2,
                              const struct hierarchy *v1) {
    double limit = limit_in(root, v2);
    if (isnan(limit))
        limit = limit_in(root, v1);
    return limit > 0 ? limit : INFINITY;
}

double cgroup_memory_limit(const char *root) {
    return limit_in_either(root, &(struct hierarchy){"", "/sys/fs/cgroup", memory_v2},
                           &(struct hierarchy){"memory", "/sys/fs/cgroup/memory", memory_v1});
}

double cgroup_processor_quota(const char *root) {
    return limit_in_either(root, &(struct hierarchy){"", "/sys/fs/cgroup", quota_v2},
                           &(struct hierarchy){"cpu", "/sys/fs/cgroup/cpu", quota_v1});
}
