eval page(9, 3.3)
load 'thresholds.gp'
set multiplot layout 1, 3 margins 0.07, 0.985, 0.16, 0.91 spacing 0.08

# State feedback is solid, and output feedback dashed.
rates(model, option, colour, title) = sprintf( \
    '%s using 4:5 with lines linetype %d title %s, %s using 4:5 with lines linetype %d dashtype 2 notitle', \
    of(model, option, 'state'), colour, gnuplot_quoted(title), of(model, option, 'output'), colour)
of(model, option, feedback) = gnuplot_quoted(rows('robustness-rates.tsv', \
    sprintf('$1 $2 $3 == "%s"', model.option.feedback)))

set xzeroaxis linestyle GUIDE
set ylabel 'largest growth rate'; set yrange [-0.7:1]; set ytics 0.5
set xlabel 'distance of the actuators'; set xtics 0.2
set key top left samplen 1.8
eval panel('a', 'designed for 1')
eval 'plot '.rates('sharp', 'distance', 1, 'sharp').', '.rates('taut', 'distance', 2, 'σ = 0.12')

set xlabel 'tension σ'; set xtics 0.04
set key top right
eval panel('b', 'designed for 0.12')
eval 'plot '.rates('taut', 'tension', 2, '').', keyentry with lines linetype 7 title "state", ' \
    .'keyentry with lines linetype 7 dashtype 2 title "output"'

unset xzeroaxis
set logscale xy
set xlabel 'limit of each intensity'; set xrange [0.007:1.4]; set xtics 10
set ylabel AMPLITUDE; set yrange [0.01:1]; set ytics 10
set key bottom right
eval panel('c', 'sharp')
limited(feedback, style) = thresholds(rows('robustness-limits.tsv', '$1 == "'.feedback.'"'), '$2', 3, style, feedback)
eval 'plot '.limited('state', 'linetype 1').', '.limited('output', 'linetype 1 dashtype 2 pointtype 6')
unset multiplot
