# Draws tables that gather made of bisections. Their rows end in: stabilised, lost, status.

# The rows of a table for which an awk condition holds.
rows(table, condition) = sprintf("< awk '%s' %s", condition, table)

# thresholds(DATA, X, Y, STYLE, TITLE): the text of a plot of column Y, the largest value that was
# stabilised, against the expression X, with a bar up to the smallest that was not. Where a
# bisection ended at an end of its bracket, an arrow there points to where the threshold lies.
# STYLE starts with a linetype.
thresholds(data, x, y, style, title) = \
    sprintf('%s using (%s):%d:%d:%d with yerrorbars %s pointsize 0 notitle, ', \
            gnuplot_quoted(data), x, y, y, y + 1, colour_of(style)) \
    .sprintf('"" using (%s):%d with linespoints %s title %s, ', \
             x, y, style, gnuplot_quoted(title)) \
    .beyond(x, y, y + 2, 'above', '↑', style).', '.beyond(x, y + 1, y + 2, 'below', '↓', style)
beyond(x, y, status, end, arrow, style) = \
    sprintf('"" using (%s):%d:(strcol(%d) eq "%s" ? "%s" : "") with labels ', \
            x, y, status, end, arrow) \
    .sprintf('offset 0, %g font ",13" textcolor %s notitle', \
             end eq 'above' ? 0.5 : -0.3, colour_of(style))
colour_of(style) = 'linetype '.word(style, 2)

set bars 0.5
set dashtype 2 (9, 7)
N = '{/:Italic N}'
NC = '{/:Italic N_c}'
MODES = 'highest wavenumber '.N
AMPLITUDE = 'largest amplitude stabilised'

# In a table that starts with N and Nc, the thresholds with Nc = k (N + 1), against N.
by_modes(table, k, style, title) = \
    thresholds(rows(table, '$2 == '.k.' * ($1 + 1)'), '$1', 3, style, title)
pairs(k) = NC.' = '.(k == 1 ? '' : k).N.' + '.k
