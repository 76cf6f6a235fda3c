/* The limits that Linux's control groups put on this process, as a Slurm job, a container or a
 * systemd service has them. Both versions of control groups are read.
 *
 * `root` stands before every path that is opened. It is "", except in tests. */
#ifndef BASE_CGROUP_H
#define BASE_CGROUP_H

/* The limit on memory in bytes, or INFINITY if there is none. */
double cgroup_memory_limit(const char *root);

/* The quota of processor time as a number of cores, such as 1.5, or INFINITY if there is none. */
double cgroup_processor_quota(const char *root);

#endif
