"""Draws the growth of the counts as SVG: plot.py COUNTS PUBLISHED, both in the program's TSV."""

import csv
import math
import sys

Counts = dict[tuple[str, int], int]

CURVES: dict[str, str] = {"medial": "#0072b2", "involutory-medial": "#009e73", "non-2-reductive": "#d55e00"}
WIDTH, HEIGHT, TOP = 380, 300, 40


def read(path: str) -> Counts:
    with open(path, newline="", encoding="utf-8") as file:
        return {(row["class"], int(row["size"])): int(row["count"]) for row in csv.DictReader(file, delimiter="\t")}


def text(x: float, y: float, words: object, anchor: str = "middle") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}">{words}</text>'


def record(published: Counts, name: str) -> int:
    """The last size up to which a class was published without a gap."""
    return next(size for size in range(len(published)) if (name, size + 1) not in published)


def panel(counts: Counts, published: Counts, left: int, last: int, steps: tuple[int, int]) -> list[str]:
    top = math.ceil(math.log10(counts["medial", last]) / steps[1]) * steps[1]

    def x(size: float) -> float:
        return left + WIDTH * size / last

    def y(digits: float) -> float:
        return TOP + HEIGHT * (1 - digits / top)

    end = record(published, "medial")
    parts = [f'<rect x="{left}" y="{TOP}" width="{x(end) - left:.1f}" height="{HEIGHT}" fill="#eee"/>']
    for digits in range(0, top + 1, steps[1]):
        parts.append(f'<path d="M{left} {y(digits):.1f}h{WIDTH}" stroke="#ccc"/>')
        parts.append(text(left - 6, y(digits) + 4, digits, "end"))
    parts += [text(x(size), TOP + HEIGHT + 18, size) for size in range(0, last + 1, steps[0])]
    parts.append(text(left + WIDTH / 2, TOP + HEIGHT + 38, "size"))
    parts.append(text(left, TOP - 14, f"log₁₀ of the count, sizes to {last}", "start"))
    for name, colour in CURVES.items():
        for size in (size for size in range(1, last + 1) if counts[name, size] > 0):
            fill = colour if (name, size) in published else "#fff"
            place = f'cx="{x(size):.1f}" cy="{y(math.log10(counts[name, size])):.1f}"'
            parts.append(f'<circle {place} r="{3 if last < 50 else 1.8}" fill="{fill}" stroke="{colour}"/>')
    return parts


def main() -> None:
    counts, published = read(sys.argv[1]), read(sys.argv[2])
    parts = panel(counts, published, 50, 24, (4, 5))
    parts += panel(counts, published, 500, max(size for _, size in counts), (10, 100))
    for i, (name, colour) in enumerate(CURVES.items()):
        parts.append(f'<circle cx="{55 + 290 * i}" cy="402" r="4" fill="{colour}"/>')
        parts.append(text(65 + 290 * i, 406, f"{name}: record was {record(published, name)}", "start"))
    legend = "Filled points were published before, and open ones are new. "
    legend += "Shading ends at the record for all medial quandles."
    parts.append(text(50, 430, legend, "start"))
    print('<svg xmlns="http://www.w3.org/2000/svg" width="910" height="450" font-family="sans-serif" font-size="13">')
    print('<rect width="910" height="450" fill="#fff"/>', *parts, "</svg>", sep="\n")


if __name__ == "__main__":
    main()
