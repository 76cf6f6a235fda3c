# The two panels of a figure that follows the energies as one parameter changes.
#
# Its runs are FIGURE-KIND-VALUE.vs, where KIND is linear, nonlinear, or an alternative to the
# default that some values have. The script that loads this one sets `figure` and `tag(value)`,
# the label of a curve. It may set `weight(value)`, a factor on its width; `inset_until`, the end of
# a magnified start; `floor_energy`, the least perturbation energy shown; `tag_gap`, the least
# distance of labels as a share of the curves' fall; and `alternative` with `alternative_title`.

run(kind, value) = figure.'-'.kind.'-'.value.'.vs'
has(kind, value) = strstrt(' '.data.' ', ' '.run(kind, value).' ') > 0
if (!exists('GPFUN_weight')) { weight(value) = 1 }
if (!exists('inset_until')) { inset_until = 0 }
if (!exists('floor_energy')) { floor_energy = 0 }
if (!exists('tag_gap')) { tag_gap = 0.08 }
if (!exists('alternative')) {
    alternative = 'point-vortex'
    alternative_title = 'point-vortex'
}

values = ''
do for [file in data] {
    prefix = figure.'-linear-'
    if (strstrt(file, prefix) != 1) { continue }
    values = values.' '.file[strlen(prefix) + 1:strlen(file) - strlen('.vs')]
}

# One search of all the files is much faster than blew_up for each.
blow_ups = system('grep -lx blow-up '.data.' || true')
ends_early(kind, value) = strstrt(blow_ups, run(kind, value)) > 0

# The dashes go on top, so that they show where the curves coincide.
curves = ''
marks = ''
do for [layer = 1:3] {
    kind = word('nonlinear linear '.alternative, layer)
    style = word('NONLINEAR LINEAR ALTERNATIVE', layer)
    do for [value in values] {
        if (!has(kind, value)) { continue }
        file = gnuplot_quoted(run(kind, value))
        curves = curves.file.' index "name: energy" using 1:energy notitle with lines linestyle ' \
            .style.(layer < 3 ? sprintf(' linewidth %g, ', 1.6 * weight(value)) : ', ')
        if (ends_early(kind, value)) {
            marks = marks.'ending('.file.') using 1:energy notitle with points linestyle BLOW_UP, '
        }
    }
}
curves = curves.marks

legend = 'keyentry with lines linestyle LINEAR title "linear", ' \
    .'keyentry with lines linestyle NONLINEAR title "nonlinear"' \
    .(strstrt(data, alternative) \
        ? ', keyentry with lines linestyle ALTERNATIVE title alternative_title' : '') \
    .(marks ne '' ? ', keyentry with points linestyle BLOW_UP title "blow-up"' : '')

left(i) = 0.1 + 0.5 * (i - 1)
set multiplot
do for [i = 1:2] {
    energy = i + 1
    set lmargin at screen left(i)
    set rmargin at screen left(i) + 0.295
    set bmargin at screen 0.23
    set tmargin at screen 0.92
    eval logarithmic('y')
    eval panel('ab'[i:i], '')
    set xlabel TIME
    set ylabel i == 1 ? PERTURBATION : ACTUATION offset 0.5
    unset mytics
    if (i == 1 && floor_energy > 0) { set yrange [floor_energy:*] } else { set yrange [*:*] }
    set key at screen 0.5, 0.01 center bottom vertical maxrows 1 width -3
    if (i == 2) { unset key }
    load 'tags.gp'
    plot @curves @legend
}

do for [i = 1:(inset_until > 0 ? 2 : 0)] {
    energy = i + 1
    unset arrow; unset label; unset title; unset xlabel; unset ylabel; unset grid
    set lmargin at screen left(i) + 0.16
    set rmargin at screen left(i) + 0.275
    set bmargin at screen 0.69
    set tmargin at screen 0.895
    set object 1 rectangle from graph 0, 0 to graph 1, 1 behind fillcolor rgb 'white'
    # The range follows the linear runs, which a blow-up would otherwise flatten.
    low = 1e300; high = 0
    eval arithmetic('y')
    set xrange [0:inset_until]; set yrange [*:*]
    do for [value in values] {
        stats run('linear', value) index 'name: energy' using 1:energy nooutput
        if (STATS_min_y < low) { low = STATS_min_y }
        if (STATS_max_y > high) { high = STATS_max_y }
    }
    set yrange [0.9 * low:1.1 * high]
    set xtics 0, inset_until / 2 font ',7' offset 0, 0.4
    set ytics 10. ** floor(log10(high)) / (i == 1 ? 1 : 2) font ',7' offset 0.5, 0
    plot @curves
}
unset multiplot
