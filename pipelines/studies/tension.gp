eval page(9, 3.3)
load 'thresholds.gp'
set multiplot layout 1, 3 margins 0.08, 0.985, 0.16, 0.91 spacing 0.085
eval logarithmic('y')
unset mytics

counts = '5 6 10'
run(grid, i) = sprintf('tension-%d-%s.vs', grid, word(counts, i))
set xlabel TIME; set xrange [0:30]; set xtics 10
set ylabel PERTURBATION; set yrange [1e-8:10]; set ytics 100
set key top right samplen 1.5
eval panel('a', 'σ = 0.12')
plot for [i = 1:3] run(63, i) index 'name: energy' using 1:2 with lines linetype i \
        title NC.' = '.word(counts, i), \
    for [i = 1:3] run(31, i) index 'name: energy' every 4 using 1:2 \
        with points linetype 7 pointtype 7 pointsize 0.4 * dot title i == 1 ? 'half the grid' : '', \
    for [i = 1:3] for [once = 1:blew_up(run(63, i))] ending(run(63, i)) using 1:2 \
        with points linestyle BLOW_UP notitle

tensions = system('cut -f 2 tension-ripples.tsv | uniq')
set xlabel 'actuator pairs '.NC; set xrange [2:25]; set xtics 4
set ylabel 'late energy / initial energy'; set yrange [1e-9:10]
set key bottom left
eval panel('b', '')
plot 0.01 with lines linestyle GUIDE notitle, \
    for [i = 1:words(tensions)] rows('tension-ripples.tsv', '$2 == '.word(tensions, i)) \
        using 4:($6 / $7) with linespoints linetype i pointsize 0.7 * dot \
        title 'σ = '.word(tensions, i)

N2 = '{/:Italic N}_2'
highest(sigma) = ceil(1 / (2 * sigma)) - 1
eval arithmetic('y')
set samples 2000
set xlabel 'surface tension σ'; set logscale x; set xrange [0.04:0.23]; set xtics (0.05, 0.1, 0.2)
set ylabel 'fewest pairs that hold the sheet'; set yrange [0:28]; set ytics 4
set key top right
eval panel('c', '')
plot 2 * (highest(x) + 1) with lines linetype 2 title '2('.N2.' + 1)', \
    highest(x) + 1 with lines linestyle GUIDE title N2.' + 1', \
    rows('tension.tsv', '$1 == 63') using 2:4 with points linetype 1 pointtype 7 title 'measured', \
    rows('tension.tsv', '$1 == 31') using 2:4 with points linetype 7 pointtype 6 \
        pointsize 1.7 * dot title 'half the grid'
unset multiplot
