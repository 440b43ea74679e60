"""How good the layouts are."""

from statistics import median

from harness import SEEDS, Facts, Row, case, check, solve, solve_by_command, table

PAPERS_OBJECTIVE = {"crowding_weight": 0, "time_limit": 10}
RUNS: list[tuple[str, Facts]] = [
    ("seaworld/plan", PAPERS_OBJECTIVE),
    ("exhibition-40/plan", PAPERS_OBJECTIVE),
    ("lost-formats/moderate", PAPERS_OBJECTIVE),
    ("lost-formats/strengthened", PAPERS_OBJECTIVE),
    ("lost-formats/strong", PAPERS_OBJECTIVE),
    ("seaworld/plan", {}),
    ("karlsruhe-zoo/plan", {}),
    ("disneyland/plan", {}),
    ("karlsruhe-zoo/dense", {}),
    ("disneyland/large", {"time_limit": 60}),
]


def layouts() -> None:
    heads = [
        "Case",
        "Settings",
        "Fitness",
        "Lowest",
        "Peak crowding",
        "Highest",
        "Rectangles",
        "Faults",
        "Command",
        "Memory",
    ]
    table(heads, (_row(name, settings) for name, settings in RUNS))


def _row(name: str, settings: Facts) -> Row:
    flags = [f"--{key.replace('_', '-')}={value}" for key, value in settings.items()]
    runs = [solve_by_command(case(name), "--seed", seed, *flags) for seed in SEEDS]
    fitness, crowding = ([run[key] for run in runs] for key in ("fitness", "peak_crowding"))
    return [
        name,
        " ".join(f"`{flag}`" for flag in flags) or "defaults",
        f"{median(fitness):,.1f}",
        f"{min(fitness):,.1f}",
        f"{median(crowding):.2f}",
        f"{max(crowding):.2f}",
        f"{median(run['rectangles'] for run in runs):.0%}",
        sum(len(run["faults"]) for run in runs),
        f"{median(run['whole_seconds'] for run in runs):.1f} s",
        f"{max(run['megabytes'] for run in runs):.0f} MB",
    ]


def papers_method() -> None:
    rows = []
    for label, runs in [("1", 1), ("10 (default)", None)]:
        results = [
            check(
                case("seaworld/plan"),
                solve("seaworld/plan", method="tabu", crowding_weight=0, runs=runs, seed=seed),
            )
            for seed in range(1, 11)
        ]
        fitness = [result["fitness"] for result in results]
        rows.append(
            [
                label,
                f"{max(fitness):.1f}",
                f"{median(fitness):.1f}",
                sum(len(r["faults"]) for r in results),
            ]
        )
    table(["Runs for each seed", "Best", "Median", "Faults"], rows)
