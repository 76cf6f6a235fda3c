# Reads the streams named on the command line, and measures the runs in them.

BEGIN {
    PI = atan2(0, -1)
    TIME = 1; PERTURBATION = 2; ACTUATION = 3    # the columns of the block energy
    for (argument = 1; argument < ARGC; argument++) given[ARGV[argument]] = 1
}

function fail(message) {
    print "judge: " message > "/dev/stderr"
    exit 2
}

# make knows only the files on the command line, so a verdict must not rest on any other.
function require(file) {
    if (!(file in given)) fail(file " is not among the files given")
}

function load(file, name,    command, line, cell, count, row, j) {
    if ((file, name) in row_count) return
    require(file)
    command = "vs-show " name " --csv --digits 15 < '" file "'"
    for (row = 0; (command | getline line) > 0;) {
        count = split(line, cell, ",")
        if (count > 1 && cell[1] !~ /^-?[0-9]/) continue    # the labels
        row++
        for (j = 1; j <= count; j++) cells[file, name, row, j] = cell[j]
    }
    if (close(command) != 0) fail("cannot read " name " from " file)
    row_count[file, name] = row
    column_count[file, name] = count
}

function rows(file, name) { load(file, name); return row_count[file, name] }
function columns(file, name) { load(file, name); return column_count[file, name] }
function text(file, name) { load(file, name); return cells[file, name, 1, 1] }
function scalar(file, name) { return at(file, name, 1, 1) }

function at(file, name, row, column) {
    load(file, name)
    if (!((file, name, row, column) in cells)) fail(name " in " file " is too small")
    return cells[file, name, row, column] + 0
}

function abs(x) { return x < 0 ? -x : x }
function max(x, y) { return x > y ? x : y }
function min(x, y) { return x < y ? x : y }

function samples(run) { return rows(run, "energy") }
function energy(run, sample, which) { return at(run, "energy", sample, which) }
function blew_up(run) { return text(run, "outcome") == "blow-up" }

# The rate of decay of an energy between two times, given as shares of the run.
function rate_between(run, which, from, to,    first, last) {
    first = 1 + int(from * (samples(run) - 1))
    last = 1 + int(to * (samples(run) - 1))
    return log(energy(run, first, which) / energy(run, last, which)) / \
        (energy(run, last, TIME) - energy(run, first, TIME))
}

function rate(run, which) { return rate_between(run, which, 0, 1) }
function late_rate(run, which) { return rate_between(run, which, 0.75, 1) }

# The actuation energy integrated by the trapezoidal rule, up to `until` or else over the whole run.
function effort(run, until,    i, sum) {
    for (i = 2; i <= samples(run) && (!until || energy(run, i, TIME) <= until); i++)
        sum += (energy(run, i, ACTUATION) + energy(run, i - 1, ACTUATION)) / 2 * \
            (energy(run, i, TIME) - energy(run, i - 1, TIME))
    return sum
}

# The largest relative difference of an energy between two runs with the same samples.
function gap(run, reference, which,    i, largest) {
    for (i = 1; i <= samples(reference); i++)
        largest = max(largest, abs(energy(run, i, which) / energy(reference, i, which) - 1))
    return largest
}

# The time of the first sample at which an energy has grown since the one before, or 0.
function first_rise(run, which,    i) {
    for (i = 2; i <= samples(run); i++)
        if (energy(run, i, which) > energy(run, i - 1, which)) return energy(run, i, TIME)
    return 0
}

# The runs of a figure are FIGURE-KIND-VALUE.vs. Lists of values and of results are words.
function run_of(figure, kind, value) { return figure "-" kind "-" value ".vs" }

function rates(figure, kind, values, which,    value, count, i, list) {
    count = split(values, value, " ")
    for (i = 1; i <= count; i++) list = list " " rate(run_of(figure, kind, value[i]), which)
    return list
}

function efforts(figure, kind, values,    value, count, i, list) {
    count = split(values, value, " ")
    for (i = 1; i <= count; i++) list = list " " effort(run_of(figure, kind, value[i]))
    return list
}

# A linear run scales with its initial condition. This factor on its energies gives it the initial
# condition of the other run.
function energy_scale(run, linear) {
    return energy(run, 1, PERTURBATION) / energy(linear, 1, PERTURBATION)
}

# By how many per cent the effort of a run exceeds that of the linear run over the same time.
function extra_effort(run, linear) {
    return 100 * (effort(run) / (energy_scale(run, linear) * effort(linear, scalar(run, "t_end"))) - 1)
}

function extra_efforts(figure, kind, values,    value, count, i, list) {
    count = split(values, value, " ")
    for (i = 1; i <= count; i++)
        list = list " " extra_effort(run_of(figure, kind, value[i]), run_of(figure, "linear", value[i]))
    return list
}
