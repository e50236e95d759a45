"""What the benchmarks of docs/methods/speed.md share: their options, and that page's tables."""

import argparse
import json
import statistics
import subprocess
import sys

import scores

SCORES = {"large": scores.large, "tenfold": scores.tenfold}
ANALYSES = ["harmony", "cadences", "form"]


class Figures:
    """The figures of one score, by table and row."""

    def __init__(self, options):
        self.by_processor, self._only, self.tables = options.processor, options.only, {}

    def wants(self, row):
        return not self._only or any(word in row for word in self._only)

    def add(self, table, row, figure, remark=""):
        if self.wants(row):
            self.tables.setdefault(table, {})[row] = figure
            print(f"  {row}: {figure}  {remark}", file=sys.stderr, flush=True)


def p95(values):
    return statistics.quantiles(values, n=20, method="inclusive")[-1]


def run(measure, description):
    """Call `measure(path, figures)` in a fresh process for each score, and print the tables."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("scores", nargs="*", help="large, tenfold, or by default both")
    parser.add_argument("--only", nargs="+", help="the rows that have one of these words")
    parser.add_argument("--processor", action="store_true", help="its time, for a busy machine")
    parser.add_argument("--alone", choices=SCORES, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.alone:
        figures = Figures(options)
        measure(SCORES[options.alone](), figures)
        print(json.dumps(figures.tables))
        return
    columns = {}
    for name in options.scores or SCORES:
        print(f"The {name} score", file=sys.stderr)
        command = [sys.executable, *sys.argv, "--alone", name]
        columns[name] = json.loads(subprocess.check_output(command))
    for table, rows in next(iter(columns.values())).items():
        print(f"\n| {table} | {' | '.join(map(str.capitalize, columns))} |")
        print("| --- " * (len(columns) + 1) + "|")
        for row in rows:
            print(f"| {row} | {' | '.join(each[table][row] for each in columns.values())} |")
