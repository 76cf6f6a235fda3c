/* The limits of control groups, on small copies of /proc and /sys as the kernel lays them out. */
#include "base/cgroup.h"
#include "unit.h"

#include <ftw.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static char root[64];

static int make_root(void **state __attribute__((unused))) {
    snprintf(root, sizeof root, "/tmp/vs-cgroup-XXXXXX");
    return mkdtemp(root) ? 0 : 1;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

static int remove_root(void **state __attribute__((unused))) {
    return nftw(root, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

static void put(const char *name, const char *text) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", root, name);
    for (char *slash = path; (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        mkdir(path, 0700);
        *slash = '/';
    }
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fputs(text, file);
    fclose(file);
}

#define assert_limits(bytes, cores)                                                                \
    do {                                                                                           \
        assert_true(cgroup_memory_limit(root) == (bytes));                                         \
        assert_true(cgroup_processor_quota(root) == (cores));                                      \
    } while (0)

TEST(without_control_groups_there_is_no_limit) {
    assert_limits(INFINITY, INFINITY);
    put("proc/self/cgroup", "nonsense\n:\n0::/gone\n");
    put("proc/self/mountinfo", " - cgroup\n1 - cgroup2 none rw\n");
    assert_limits(INFINITY, INFINITY);
}

TEST(version_2_takes_the_least_limit_of_a_slurm_task_and_its_ancestors) {
    put("proc/self/cgroup", "0::/slurm/job_7/task_0\n");
    put("proc/self/mountinfo", "20 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
                               "30 20 0:26 / /sys/fs/cgroup rw shared:9 - cgroup2 cgroup2 rw\n");
    put("sys/fs/cgroup/slurm/job_7/task_0/memory.max", "max\n");
    put("sys/fs/cgroup/slurm/job_7/task_0/cpu.max", "max 100000\n");
    put("sys/fs/cgroup/slurm/job_8/memory.max", "1000\n");
    assert_limits(INFINITY, INFINITY);
    put("sys/fs/cgroup/slurm/job_7/memory.max", "2000000000\n");
    put("sys/fs/cgroup/slurm/memory.max", "8000000000\n");
    put("sys/fs/cgroup/slurm/job_7/cpu.max", "400000 100000\n");
    put("sys/fs/cgroup/slurm/cpu.max", "75000 50000\n");
    assert_limits(2e9, 1.5);
}

TEST(version_1_has_a_group_for_each_controller) {
    put("proc/self/cgroup", "5:cpuset:/other\n4:memory:/job:7/step\n3:cpuacct,cpu:/a\n0::/\n");
    put("proc/self/mountinfo", "31 20 0:27 / /my\\040groups/m rw - cgroup cgroup rw,memory\n"
                               "32 20 0:28 / /c rw - cgroup cgroup rw,cpu,cpuacct\n"
                               "33 20 0:29 / /unified rw - cgroup2 cgroup2 rw\n");
    put("my groups/m/job:7/step/memory.limit_in_bytes", "9223372036854771712\n");
    put("my groups/m/job:7/memory.limit_in_bytes", "500000000\n");
    put("c/cpu.cfs_quota_us", "-1\n");
    put("c/cpu.cfs_period_us", "100000\n");
    assert_limits(5e8, INFINITY);
    put("c/a/cpu.cfs_quota_us", "300000\n");
    put("c/a/cpu.cfs_period_us", "100000\n");
    assert_limits(5e8, 3);
}

TEST(a_container_sees_its_own_group_at_the_mount_point) {
    put("proc/self/cgroup", "4:memory:/docker/abc/inner\n");
    put("proc/self/mountinfo",
        "31 20 0:27 /docker/abc /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory\n");
    put("sys/fs/cgroup/memory/memory.limit_in_bytes", "4000000000\n");
    assert_limits(4e9, INFINITY);
    put("sys/fs/cgroup/memory/inner/memory.limit_in_bytes", "1000000000\n");
    assert_limits(1e9, INFINITY);
}

TEST(without_mountinfo_the_usual_mount_point_is_read) {
    put("proc/self/cgroup", "0::/job\n");
    put("sys/fs/cgroup/job/memory.max", "1000000000\n");
    put("sys/fs/cgroup/cpu.max", "50000 100000\n");
    assert_limits(1e9, 0.5);
}

#define IN_A_TREE(test) cmocka_unit_test_setup_teardown(test, make_root, remove_root)

RUN_TESTS(IN_A_TREE(without_control_groups_there_is_no_limit),
          IN_A_TREE(version_2_takes_the_least_limit_of_a_slurm_task_and_its_ancestors),
          IN_A_TREE(version_1_has_a_group_for_each_controller),
          IN_A_TREE(a_container_sees_its_own_group_at_the_mount_point),
          IN_A_TREE(without_mountinfo_the_usual_mount_point_is_read))
