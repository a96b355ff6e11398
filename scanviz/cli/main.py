"""The `scanviz` command: picks the subcommand, and turns every ending into an exit status."""

import importlib
import sys
import traceback
from collections.abc import Sequence

import scanviz
from scanviz.cli import dashboard
from scanviz.cli.console import command_console, flush_output, silence_output
from scanviz.cli.output import print_notice
from scanviz.cli.parsing import Parser
from scanviz.core.errors import InputError, LimitError, ScanvizError
from scanviz.core.messages import Wording
from scanviz.core.phrases import suggestion
from scanviz.runtime.startup import start_lightly

# Each is a module of this package, with add_arguments(parser) and run(arguments).
COMMANDS = {
    "scan": "find hotspots in a table",
    "tail": "P(K >= k) for a map and window family, with no data",
    "grid": "two-dimensional discrete scan",
    "batch": "scan many columns or years at several sizes, and adjust the p-values",
    "tables": "store the exact tables that make yes/no scans of a map instant",
    "examples": "list the examples that come with scanviz",
}

FAULT = 1
BAD_INPUT = 2
PAST_LIMIT = 3
# As a shell reports a program ended by SIGPIPE.
CLOSED_PIPE = 141


def program() -> int:
    """`main`, in a process of its own."""
    start_lightly()
    return main()


def main(words: Sequence[str] | None = None) -> int:
    """Run one command line and return its exit status."""
    with command_console():
        try:
            status = _status_of(list(sys.argv[1:] if words is None else words))
            flush_output()
        except BrokenPipeError:
            silence_output()
            return CLOSED_PIPE
        except OSError as error:
            print_notice(f"Error: the system refused a read or write ({error}).")
            silence_output()
            return FAULT
        return status


def command_parser(name: str) -> Parser:
    """The parser of one subcommand. Only that subcommand's module is imported."""
    module = importlib.import_module(f"scanviz.cli.{name}")
    summary = COMMANDS[name]
    parser = Parser(prog=f"scanviz {name}", description=f"{summary[0].upper()}{summary[1:]}.")
    module.add_arguments(parser)
    parser.set_defaults(run_command=module.run)
    return parser


def top_parser() -> Parser:
    """The parser of `scanviz` alone, which opens the dashboard."""
    commands = "\n".join(f"  {name:<10}{summary}" for name, summary in COMMANDS.items())
    parser = Parser(
        prog="scanviz",
        usage="scanviz [--port N] [--host H] [--no-browser]\n       scanviz COMMAND [options]",
        description="Is that hotspot real? With no command, scanviz opens its dashboard.",
        epilog=f"commands (each has its own --help):\n{commands}\n\n"
        "try:\n  scanviz scan --example us-election-2016",
    )
    parser.add_argument("--version", action="version", version=f"scanviz {scanviz.__version__}")
    dashboard.add_arguments(parser)
    parser.set_defaults(run_command=dashboard.run)
    return parser


def _run(words: list[str]) -> None:
    if not words or words[0].startswith("-"):
        arguments = top_parser().parse_args(words)
    elif words[0] in COMMANDS:
        arguments = command_parser(words[0]).parse_args(words[1:])
    else:
        raise InputError(
            "{word!r} is not a command. {remedy} To scan a table: scanviz scan {word}",
            word=words[0],
            remedy=suggestion(words[0], COMMANDS),
        )
    arguments.run_command(arguments)


def _status_of(words: list[str]) -> int:
    try:
        _run(words)
    except SystemExit as ending:  # --help and --version, or the dashboard's server.
        return ending.code if isinstance(ending.code, int) else FAULT if ending.code else 0
    except ScanvizError as error:
        print_notice(f"Error: {Wording()(error)}")
        return PAST_LIMIT if isinstance(error, LimitError) else BAD_INPUT
    except MemoryError:
        print_notice(
            "Error: this machine ran out of memory. Try smaller windows, a lower --max-memory "
            "or --method monte-carlo."
        )
        return PAST_LIMIT
    except OSError:
        raise
    except Exception as error:
        if sys.flags.dev_mode:
            traceback.print_exc()
        print_notice(
            f"Error: scanviz met a fault of its own ({type(error).__name__}: {error}). "
            "Please report it; setting PYTHONDEVMODE=1 shows where it happened."
        )
        return FAULT
    return 0
