"""`wearout new`: a paper folder to start from."""

import argparse
import re
import shlex
from importlib.resources import files
from pathlib import Path

from wearout.errors import InputError

STARTER = ("table1.csv", "table1.ipynb", "paper.yaml")


def register(commands: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = commands.add_parser(
        "new",
        help="start the review of a paper of your own",
        description="Write a small paper folder that runs as it is.",
    )
    parser.add_argument("name", metavar="NAME", help="the paper's folder, such as my_paper")
    parser.add_argument(
        "--papers",
        type=Path,
        default=Path("papers"),
        metavar="DIR",
        help="the folder of paper folders (default: papers)",
    )
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from wearout.files import write_atomically

    if not re.fullmatch(r"(?!__)\w[\w .-]{0,79}(?<![ .])", args.name):
        raise InputError(
            f"'{args.name}' cannot name a paper: use up to 80 letters, digits, spaces, - and _"
        )
    folder = args.papers / args.name
    try:
        if folder.exists() and any(folder.iterdir()):
            raise InputError(f"{folder}: it is already there; choose another name")
        for name in STARTER:
            write_atomically(folder / name, (files("wearout") / "starter" / name).read_bytes())
    except OSError as error:
        raise InputError(f"{folder}: cannot be written: {error.strerror}") from None
    print(f"Wrote {folder}: {', '.join(sorted(STARTER))}. Run it with")
    print(f"  wearout reproduce --papers {shlex.quote(str(args.papers))} --out review")
    return 0
