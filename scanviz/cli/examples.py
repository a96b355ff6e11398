"""`scanviz examples`: list the examples that come with scanviz."""

import argparse

from scanviz.cli.output import print_table, print_text

HOW_TO_RUN = "Run one with: scanviz scan --example NAME"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = HOW_TO_RUN


def run(arguments: argparse.Namespace) -> None:
    from scanviz.studies.examples import EXAMPLES

    print_table(("Name", "Title"), ((name, example.title) for name, example in EXAMPLES.items()))
    print_text()
    print_text(HOW_TO_RUN)
