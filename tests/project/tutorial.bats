# The commands of vs-tutorial(7) run, and print what the page shows.
load ../tools/helpers

# Splits the page into N.command and N.shown, and writes the files that it tells the reader to save.
split_tutorial() {
    sed 's/^\\&//; s/\\e/\\/g' "$ROOT/man/vs-tutorial.7" | awk '
        /^\.\\" file: / { saved = $3 }
        /^\.Ed/ { saved = step = "" }
        /^\./ && !/^\.\.\./ { next }
        saved { print >saved; next }
        continued { print >(step ".command"); continued = /[|\\]$/; next }
        /^\$ / {
            step = ++count
            print substr($0, 3) >(step ".command")
            printf "" >(step ".shown")
            continued = /[|\\]$/
            next
        }
        step { print >(step ".shown") }'
}

@test "the tutorial prints what it shows" {
    local step=0 printed shown
    [[ $BUILD -ef $ROOT/build ]] || export MAKEFLAGS=BIN=$BUILD/bin
    split_tutorial
    while [[ -f $((++step)).command ]]; do
        printed=$(VS=$ROOT bash -o pipefail "$step.command" 2>&1 </dev/null)
        shown=$(<"$step.shown")
        cat "$step.command" - <<<"$printed"
        # shellcheck disable=SC2053 # three dots stand for any text
        [[ $printed == ${shown//.../*} ]]
    done
    ((step > 25))
    for picture in gain.png energy.png sheet.gif layers.png held.gif response.png frequency.png build/figures/price.png; do
        [[ -s $picture ]]
    done
}
