# Prints the parts of the gallery that come from claims.tsv, which is given with its text escaped
# for HTML. The variable `part` is one of
#
#     table     all rows, with those that do not differ folded away
#     count     the count of the verdicts
#     reading   how the claims fare under another reading of the paper
#     links     the claims of the figure whose number is in the variable `figure`

BEGIN { FS = "\t" }

NR == 1 { next }

# A row whose name ends in brackets repeats the claim above it under the choice that they name.
match($1, /\[.*\]$/) {
    choice = substr($1, RSTART + 1, RLENGTH - 2)
    alternatives[claims] = alternatives[claims] "\n<tr class=\"alternative\"><td colspan=\"2\">" \
        choice cells()
    if (choice ~ /height/ && verdict[claims] == "differs") {
        by_height++
        mended_by_height += $4 == "agrees"
    }
    next
}

{
    name[++claims] = $1
    match($2, / \([^()]*\)$/)
    statement[claims] = substr($2, 1, RSTART - 1)
    place[claims] = substr($2, RSTART + 2, RLENGTH - 3)
    figure_of[claims] = match(place[claims], /figure /) ? substr(place[claims], RSTART + RLENGTH) : 0
    measured[claims] = $3
    verdict[claims] = $4
    last_cells[claims] = cells()
    count[$4]++
}

function cells() { return "<td>" $3 "<td class=\"" $4 "\">" $4 }

function anchor(k,    id) {
    id = tolower(name[k])
    gsub(/[^a-z0-9.]+/, "-", id)
    return "claim-" id
}

function link(k, text) { return "<a href=\"#" anchor(k) "\">" text "</a>" }

function linked_place(k,    text) {
    text = place[k]
    sub(/figure [0-9]+$/, "<a href=\"#figure-" figure_of[k] "\">&</a>", text)
    return "<span class=\"aside\">(" text ")</span>"
}

function print_rows(differing,    k) {
    print "<table>\n<tr><th>Claim<th>What the paper says<th>What we measure<th>Verdict"
    for (k = 1; k <= claims; k++)
        if ((verdict[k] == "differs") == differing)
            print "<tr id=\"" anchor(k) "\"><td>" name[k] "<td>" statement[k] " " linked_place(k) \
                last_cells[k] alternatives[k]
    print "</table>"
}

function print_table() {
    print "<h3 id=\"differences\">The " count["differs"] + 0 " claims that we do not confirm</h3>"
    print_rows(1)
    print "<details><summary>The other " claims - count["differs"] " claims</summary>"
    print_rows(0)
    print "</details>"
}

function print_count() {
    printf "<p class=\"finding\">Of the paper’s <a href=\"#claims\">%d claims</a>, " \
        "<b>%d agree</b> with our computations and <a href=\"#differences\"><b>%d differ</b></a>." \
        "</p>\n", claims, count["agrees"], count["differs"]
}

function print_reading() {
    print "<p>The paper’s code is not public, so a difference may come from a choice that the paper"
    print "leaves open. One is the size of the initial condition. We take the paper’s 0.2 as the largest"
    print "displacement, which gives the sheet a height of 0.14, but its “3% of the sheet length”"
    printf "suggests a height of 0.2. We repeated under that reading the %d claims that differ and " \
        "depend on the amplitude, and %s of them then agree%s.</p>\n", by_height, \
        mended_by_height ? mended_by_height : "none", mended_by_height < 2 ? "s" : ""
}

function print_links(    k, list, total, differing) {
    for (k = 1; k <= claims; k++) {
        if (figure_of[k] != figure) continue
        list = list "<li>" link(k, statement[k]) " <span class=\"" verdict[k] "\">" verdict[k] \
            "</span>\n"
        total++
        differing += verdict[k] == "differs"
    }
    if (total)
        printf "<details class=\"statements\"><summary>Its claims: %d agreeing, %d differing</summary>" \
            "<ul>\n%s</ul></details>\n", total - differing, differing, list
}

END {
    if (part == "table") print_table()
    if (part == "count") print_count()
    if (part == "reading") print_reading()
    if (part == "links") print_links()
}
