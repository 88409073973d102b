#!/usr/bin/env python3
# /// script
# requires-python = ">=3.11"
# dependencies = ["pillow"]
# ///
"""Runs every bundled study, and remakes gallery.md with a small picture of each."""

import argparse
import html
import re
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

from PIL import Image

DOCS = Path(__file__).resolve().parent
ROOT = DOCS.parent
PICTURES = DOCS / "gallery"
SIZE = (560, 400)

OPENING = """# Gallery

The first figure of each bundled study. `limiar run NAME` makes all of its figures at full size, and
`limiar new NAME` copies the study out to edit. `python3 docs/gallery.py` remakes this page; it needs Pillow.
"""


def shrink_first_figure(limiar: Path, name: str) -> None:
    """Runs a study and keeps the figure that opens its report."""
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, name)
        command = [str(limiar), "run", name, "--out", str(out)]
        run = subprocess.run(
            command, cwd=folder, capture_output=True, text=True, check=False
        )
        if run.returncode != 0:
            sys.exit(f"{name} failed:\n{run.stderr}")
        report = (out / "report.html").read_text(encoding="utf-8")
        link = re.search(r'href="(figures/[^"]+\.png)"', report)
        if link is None:
            return
        with Image.open(out / link[1]) as picture:
            small = picture.convert("RGB")
    small.thumbnail(SIZE, Image.Resampling.LANCZOS)
    few_colours = small.quantize(
        64, Image.Quantize.MAXCOVERAGE, kmeans=2, dither=Image.Dither.NONE
    )
    few_colours.save(PICTURES / f"{name}.png", optimize=True)


def row(file: Path) -> str:
    """A study's line of the table."""
    study = tomllib.loads(file.read_text(encoding="utf-8"))
    title, about = (
        re.sub(r"([|*_\[\]])", r"\\\1", html.escape(study.get(key, ""), quote=False))
        for key in ("title", "about")
    )
    name, source = file.stem, file.relative_to(ROOT).as_posix()
    picture = (
        f"![{title}](gallery/{name}.png)" if (PICTURES / f"{name}.png").exists() else ""
    )
    return f"| [`{name}`](../{source})<br>**{title}**<br>{about} | {picture} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "names", nargs="*", help="run only these studies, and keep the other pictures"
    )
    parser.add_argument(
        "--limiar", type=Path, help="the binary (default: build it with cargo)"
    )
    arguments = parser.parse_args()
    if arguments.limiar is None:
        subprocess.run(["cargo", "build", "--release"], cwd=ROOT, check=True)
    limiar = (arguments.limiar or ROOT / "target/release/limiar").resolve()

    files = sorted(ROOT.glob("studies/*/*.toml"))
    names = [file.stem for file in files]
    PICTURES.mkdir(exist_ok=True)
    for picture in PICTURES.glob("*.png"):
        if picture.stem not in names:
            picture.unlink()
    for name in arguments.names or names:
        print(name, file=sys.stderr)
        shrink_first_figure(limiar, name)

    lines = [OPENING.rstrip()]
    for topic in sorted({file.parent for file in files}):
        lines += [
            "",
            f"## `studies/{topic.name}`",
            "",
            "| Study | First figure |",
            "|---|---|",
        ]
        lines += [row(file) for file in files if file.parent == topic]
    (DOCS / "gallery.md").write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
