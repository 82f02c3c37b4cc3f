"""The paper's tables."""

from typing import Any

from harness import DATA, demon, table

RULES = ["annealing", "bounded", "randomized-bounded", "annealed", "randomized-annealed", "threshold", "annealed-bound"]
# The moves and the millions of trials of Tables IV to VIII.
RUNS = [("uniform", 2), ("distance", 1.5), ("distance", 2), ("distance", 4), ("distance", 10)]


def summary(rows: list[dict[str, Any]]) -> list[str]:
    def find(rule: str, tables: str, **fields: object) -> dict[str, Any]:
        wanted = {"rule": rule, "variant": "", **fields}.items()
        return next((row for row in rows if row["table"] in tables.split() and wanted <= row.items()), {})

    def length(row: dict[str, Any]) -> str:
        beside = f" ({100 * (row['mean'] / row['paper_mean'] - 1):+.1f})" if row.get("paper_mean") else ""
        return f"{row['mean']:,.0f}{beside}" if row else ""

    def line(rule: str) -> list[str]:
        first, timed = find(rule, "I"), find(rule, "IX")
        runs = [find(rule, "III IV V VI VII VIII further", moves=moves, trials=count * 1e6) for moves, count in RUNS]
        ratio = f"{first['ratio']:.3f} ({first['paper_ratio']:.3f})" if first else ""
        return [
            rule,
            ratio,
            *map(length, [*runs, find(rule, "att532")]),
            f"{timed['ns_per_trial']:.0f}" if timed else "",
        ]

    columns = " | ".join(f"{moves}, {count}M" for moves, count in RUNS)
    return table(f"Rule | Table I | {columns} | att532 | ns a trial", map(line, RULES))


def study() -> list[str]:
    return summary(demon("paper", "--data", DATA)["rows"])
