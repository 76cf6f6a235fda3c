#!/usr/bin/env bats
# A sweep through a real Slurm of one node, which runs on loopback for as long as these tests do.

load ../tools/helpers
load ../studies/sweep

# start COMMAND...: a daemon, which must not hold the descriptor that bats reports on.
start() {
    "$@" > "$CLUSTER/$1.log" 2>&1 3>&- &
    echo $! >> "$CLUSTER/pids"
}

# eventually COMMAND...
eventually() {
    local deadline=$((SECONDS + 60))
    while ((SECONDS < deadline)); do
        if "$@"; then return; fi
        sleep 0.2
    done
    echo "gave up waiting for: $*"
    tail "$CLUSTER"/*.log
    return 1
}

node_is_idle() {
    [[ $(sinfo --noheader --format %t) == idle ]]
}

has_ended() {
    [[ $(ps -o stat= -p "$1") != [^Z]* ]]
}

# The accounts of the jobs, one to a line, are in the file `jobs`.
jobs_ended() {
    [[ $(grep -c "JobState=$1 .*WorkDir=$PWD/" "$CLUSTER/jobs") == "$2" ]]
}

setup_file() {
    export CLUSTER=$BATS_FILE_TMPDIR
    export SLURM_CONF=$CLUSTER/slurm.conf PATH=$PATH:/usr/sbin
    touch "$CLUSTER/pids"
    if ((EUID != 0)); then
        echo "Slurm's daemons need root: run these tests with sudo"
        return 1
    fi
    mkdir "$CLUSTER/state" "$CLUSTER/spool"
    (umask 077 && head -c 1024 /dev/urandom > "$CLUSTER/key")
    echo CgroupPlugin=cgroup/v1 > "$CLUSTER/cgroup.conf"
    # Ports other than the usual ones keep clear of a Slurm that the machine may run.
    sed "s|@DIR@|$CLUSTER|g" "$DATA/slurm.conf" - > "$SLURM_CONF" << END
SlurmctldPort=16817
SlurmdPort=16818
JobCompType=jobcomp/filetxt
JobCompLoc=@DIR@/jobs
END
    start munged --foreground --force --key-file="$CLUSTER/key" --socket="$CLUSTER/munge.sock" \
        --pid-file="$CLUSTER/munge.pid" --seed-file="$CLUSTER/seed"
    eventually test -S "$CLUSTER/munge.sock"
    start slurmctld -D
    start slurmd -D -N n1
    eventually node_is_idle
}

teardown_file() {
    for pid in $(tac "$CLUSTER/pids"); do
        has_ended "$pid" || kill "$pid"
        eventually has_ended "$pid"
    done
}

@test "each file of a sweep is a Slurm job, and has the bytes of the local run" {
    sweep here
    sweep there -j2 RUN=srun > made
    diff -r here there
    [[ $(wc -l < made) -eq 5 ]] # the design, three points and their table
    eventually jobs_ended COMPLETED 5
}

@test "a job that fails loses no other point, and the next make redoes only that one" {
    survives_a_failure RUN=srun
    eventually jobs_ended FAILED 1
    eventually jobs_ended COMPLETED 5
}

@test "within an allocation of two tasks, each command runs once" {
    sweep here
    export -f sweep pipelines
    salloc -n2 bash -c "sweep there -j2 RUN='srun --time 10'"
    diff -r here there
}

@test "within a batch job of two tasks on a node, each command runs once" {
    sweep here
    export -f sweep pipelines
    printf '%s\n' '#!/bin/bash' "sweep there -j2 RUN='srun --time 10'" > job
    sbatch --wait --nodes 1 --ntasks-per-node 2 job
    diff -r here there
}
