#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "cli.h"
#include "math/error.h"

#define CLI_COMMAND(name) &cli_##name,
static const cli_command *const commands[] = {
#include "commands.def"
    NULL};

int cli_fail(const char *format, ...) {
    va_list values;
    va_start(values, format);
    fputs("hairpin: ", stderr);
    vfprintf(stderr, format, values);
    fputc('\n', stderr);
    va_end(values);
    return CLI_BAD_INPUT;
}

static void print_help(FILE *to) {
    fputs("Hairpin: motion planning and tracking control for ground vehicles.\n\n"
          "Usage: hairpin COMMAND [ARGUMENTS]\n\nCommands:\n",
          to);
    for (int i = 0; commands[i]; i++)
        fprintf(to, "  %-10s %s\n", commands[i]->name, commands[i]->summary);
    fputs("\n'hairpin COMMAND --help' gives a command's options, and --version the version.\n"
          "Exit status: 0, success; 1, a run did not reach its goal; 2, bad usage or input.\n",
          to);
}

static const char *command_name(int index) {
    return commands[index] ? commands[index]->name : NULL;
}

static int run_command(int argc, char **argv) {
    hp_error error;
    int index = 0;
    if (hp_find_name("command", argv[0], command_name, &index, &error) != HP_OK)
        return cli_fail("%s", error.message);
    return commands[index]->run(argc, argv);
}

static int dispatch(int argc, char **argv) {
    if (argc < 2) {
        print_help(stderr);
        return CLI_BAD_INPUT;
    }
    if (strcmp(argv[1], "--version") == 0) {
        printf("hairpin %s\n", hp_version());
        return CLI_SUCCESS;
    }
    if (strcmp(argv[1], "help") == 0 && argc > 2) {
        char option[] = "--help";
        return run_command(2, (char *[]){argv[2], option, NULL});
    }
    if (strcmp(argv[1], "help") == 0 || strcmp(argv[1], "--help") == 0 ||
        strcmp(argv[1], "-h") == 0) {
        print_help(stdout);
        return CLI_SUCCESS;
    }
    return run_command(argc - 1, argv + 1);
}

int main(int argc, char **argv) {
    signal(SIGXFSZ, SIG_IGN); /* a limit on file size is then an error like a full disk */
    int status = dispatch(argc, argv);
    if (fflush(stdout) != 0 || ferror(stdout)) return cli_fail("cannot write to standard output");
    return status;
}
