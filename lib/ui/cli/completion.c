/* The scripts complete options, their fixed choices and files. Names of blocks come from the files
 * that are on the command line already, or else are the conventional ones. Names and choices of
 * options are plain words, so only the help needs quoting. */
#include "ui/cli/completion.h"

#include "io/stream/conventions.h"

#include <string.h>

const char *const SHELL_NAMES[] = {"bash", "zsh", NULL};

/* Prints the valid names of the blocks in the file "$word". */
#define LIST_BLOCKS "command sed -n 's/^# name: \\([A-Za-z0-9_]*\\)$/\\1/p' <\"$word\""

static bool takes_blocks(const char *operands) {
    return strstr(operands, "NAME") && !strstr(operands, "NAME=");
}

static bool takes_file(const struct option *option) {
    return option->argument && strstr(option->argument, "FILE");
}

static bool has_choices(const struct option *option) {
    return option->choice || option->unlimited;
}

static void print_choices(FILE *out, const struct option *option) {
    if (option->unlimited)
        fputs(option->unlimited, out);
    for (int k = 0; option->choice && option->choices[k]; k++)
        fprintf(out, "%s%s", k ? " " : "", option->choices[k]);
}

static void print_conventional_blocks(FILE *out) {
    for (size_t k = 0; convention_name(k); k++)
        fprintf(out, "%s%s", k ? " " : "", convention_name(k));
}

static void print_bash_case(FILE *out, const struct option *option) {
    fprintf(out, "    --%s", option->name);
    if (option->letter)
        fprintf(out, " | -%c", option->letter);
    if (has_choices(option)) {
        fputs(") words='", out);
        print_choices(out, option);
        fputs("' ;;\n", out);
    } else {
        fputs(takes_file(option) ? ") files=1 ;;\n" : ") ;;\n", out);
    }
}

/* Bash splits "--option=value" into three words. */
static void print_bash(FILE *out, const char *tool, const char *operands,
                       const struct option *const *tables) {
    fprintf(out,
            "# Bash completion for %s.\n_%s() {\n"
            "    local current=$2 previous=$3 words='' files='' word\n"
            "    [[ $previous != = ]] || previous=${COMP_WORDS[COMP_CWORD - 2]}\n"
            "    case $previous in\n",
            tool, tool);
    for (const struct option *const *table = tables; *table; table++)
        for (const struct option *option = *table; option->name; option++)
            if (!option->flag)
                print_bash_case(out, option);
    fputs("    *)\n        if [[ $current == -* ]]; then\n            words='", out);
    for (const struct option *const *table = tables; *table; table++)
        for (const struct option *option = *table; option->name; option++)
            fprintf(out, " --%s", option->name);
    fprintf(out, "'\n        else\n            files=%s\n", *operands ? "1" : "");
    if (takes_blocks(operands)) {
        fputs("            for word in \"${COMP_WORDS[@]:1}\"; do\n"
              "                word=${word//[\\\\\\\"\\']/} word=${word/#\\~\\//$HOME/}\n"
              "                [[ ! -f $word || ! -r $word ]] || words+=\" $(" LIST_BLOCKS ")\"\n"
              "            done\n            [[ $words == *[^\\ ]* ]] || words='",
              out);
        print_conventional_blocks(out);
        fputs("'\n", out);
    }
    fprintf(out,
            "        fi\n        ;;\n    esac\n"
            "    mapfile -t COMPREPLY < <(\n        compgen -W \"$words\" -- \"$current\"\n"
            "        [[ -z $files ]] || compgen -f -- \"$current\"\n    )\n}\n"
            "complete -o filenames -F _%s %s\n",
            tool, tool);
}

/* The text stands in single quotes, inside a specification of _arguments. */
static void print_zsh_text(FILE *out, const char *text) {
    for (const char *c = text; *c; c++)
        if (*c == '\'')
            fputs("'\\''", out);
        else
            fprintf(out, strchr("[]:\\", *c) ? "\\%c" : "%c", *c);
}

static void print_zsh_option(FILE *out, const struct option *option, bool as_letter) {
    fprintf(out, "    '%s", option->list ? "*" : "");
    if (as_letter)
        fprintf(out, "-%c%s[", option->letter, option->flag ? "" : "+");
    else
        fprintf(out, "--%s%s[", option->name, option->flag ? "" : "=");
    print_zsh_text(out, option->help);
    fputc(']', out);
    if (has_choices(option)) {
        fprintf(out, ":%s:(", option->name);
        print_choices(out, option);
        fputc(')', out);
    } else if (!option->flag) {
        fputc(':', out);
        print_zsh_text(out, option->argument);
        fputs(takes_file(option) ? ":_files" : ": ", out);
    }
    fputs("' \\\n", out);
}

static void print_zsh(FILE *out, const char *tool, const char *operands,
                      const struct option *const *tables) {
    fprintf(out, "#compdef %s\nlocal word\nlocal -a blocks\n", tool);
    if (takes_blocks(operands)) {
        fputs("for word in ${(Q)words[2,-1]}; do\n"
              "    word=${word/#\\~\\//$HOME/}\n"
              "    [[ -f $word && -r $word ]] && blocks+=($(" LIST_BLOCKS "))\n"
              "done\n(( $#blocks )) || blocks=(",
              out);
        print_conventional_blocks(out);
        fputs(")\n", out);
    }
    fputs("_arguments -S \\\n", out);
    for (const struct option *const *table = tables; *table; table++)
        for (const struct option *option = *table; option->name; option++)
            for (int as_letter = 0; as_letter <= (option->letter != 0); as_letter++)
                print_zsh_option(out, option, as_letter);
    fputs(takes_blocks(operands) ? "    '*: :{compadd -a blocks; _files}'\n"
          : *operands            ? "    '*:file:{compset -P 1 \"*=\"; _files}'\n"
                                 : "\n",
          out);
}

void completion_print(FILE *out, enum shell shell, const char *tool, const char *operands,
                      const struct option *const *tables) {
    (shell == SHELL_BASH ? print_bash : print_zsh)(out, tool, operands, tables);
}
