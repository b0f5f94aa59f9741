"""Prints one table for the trips of several runs: `python -m hairpin.sumo.table DIR...`."""

import argparse
import csv
from pathlib import Path

from ._measures import table


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m hairpin.sumo.table", description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path, metavar="DIR")
    trips: list[dict[str, str]] = []
    for folder in parser.parse_args().folders:
        try:
            with open(folder / "trips.csv", newline="", encoding="utf-8") as file:
                trips += csv.DictReader(file)
        except OSError as error:
            parser.exit(2, f"{error.filename}: {error.strerror}\n")
    print(table(trips))


if __name__ == "__main__":
    main()
