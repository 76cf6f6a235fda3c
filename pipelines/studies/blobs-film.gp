# The sheet without and with control, one frame for each sample.
load 'sheets.gp'
set terminal gif animate delay 10 loop 0 size 1000, 400 font 'DejaVu Sans,12' linewidth 1.4
eval SHEET_AXES
set xlabel '{/:Italic x}'
set ylabel '{/:Italic y}'
unset key
start = entry('blobs-controlled.vs', 'control_from') + 0

do for [sample in system(block_command('blobs-free.vs', 't'))] {
    t = sample + 0.0
    set multiplot layout 1, 2 margins 0.07, 0.98, 0.16, 0.88 spacing 0.08
    set title sprintf('no control, t = %.1f', t)
    plot sheet('blobs-free.vs', t) with lines linetype 2
    set title sprintf('control from t = %g: %s', start, t < start ? 'off' : 'on')
    plot sheet('blobs-controlled.vs', t) with lines linetype 1
    unset multiplot
}
