eval page(7, 3.3)
load 'thresholds.gp'
set multiplot layout 1, 2 margins 0.1, 0.98, 0.16, 0.91 spacing 0.11

counts = '16 20 24 28 32'
set xlabel TIME; set xtics 2
set ylabel 'largest growth'
eval logarithmic('y'); set yrange [1e-4:1e18]; set ytics 1e4; unset mytics
set key top right vertical maxrows 3
eval panel('a', N.' = 15')
plot 1 with lines linestyle GUIDE notitle, \
    for [i = 1:words(counts)] 'growth-'.word(counts, i).'.vs' index 'name: growth' using 1:2 \
        with lines linetype i title NC.' = '.word(counts, i)

modes = '7 15 31'
set xlabel 'pairs per wavenumber '.NC.' / '.N; set xrange [0.95:2.9]; set xtics 0.5
set ylabel 'peak of the growth'; set yrange [0.1:1e28]; set ytics 1, 1e4
eval panel('b', '')
plot for [i = 1:words(modes)] rows('growth.tsv', '$1 == '.word(modes, i)) using ($2 / $1):4 \
    with linespoints linetype i title N.' = '.word(modes, i)
unset multiplot
