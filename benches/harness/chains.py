"""Equilibria, cycles and diagrams of models with many states."""

from collections.abc import Iterator

from .bench import WORK, Bench
from .report import Finding, Measure

EQUILIBRIA = 'kind = "equilibria"'
WHOLE = 'kind = "bifurcations"\nparameter = "K"\nfrom = 0.5\nto = 6'
DIAGRAM = WHOLE + "\ncycles = false"
CYCLE = 'kind = "cycle"'


def chain(states: int, closed: bool) -> list[str]:
    """A prey, and a predator whose births pass through stages: back to it, or only as a record."""
    adult = f"x{states - 1}" if closed else "x1"
    eaten = f"x0*{adult}/(1 + x0)"
    rates = [f"x0*(1 - x0/K) - {eaten}", f"{eaten} - 0.5*x1"]
    rates += [f"2*(x{i - 1} - x{i})" for i in range(2, states)]
    if closed:
        rates[1], rates[-1] = f"{eaten} - 2*x1", f"2*x{states - 2} - 0.5*{adult}"
    return rates


def ring(species: int) -> list[str]:
    """Weak competitors, which coexist in every combination."""
    return [f"x{i}*(1 - x{i} - 0.3*x{(i + 1) % species})" for i in range(species)]


def states(bench: Bench) -> Iterator[Finding]:
    """Long chains of stages, and more species than can be searched."""
    cases = [("Equilibria of 16 competitors, in part", ring(16), EQUILIBRIA, 5)]
    for closed, what in ((False, "a chain"), (True, "a closed chain")):
        cases += [
            (f"Equilibria of {what} of 30 states", chain(30, closed), EQUILIBRIA, 1),
            (f"Equilibria of {what} of 300 states", chain(300, closed), EQUILIBRIA, 10),
            (f"The diagram of {what} of 30 states", chain(30, closed), DIAGRAM, 5),
        ]
    cases += [
        ("The cycle of a chain of 30 states", chain(30, False), CYCLE, 2),
        (
            "The diagram of a chain of 30 states, with cycles",
            chain(30, False),
            WHOLE,
            5,
        ),
    ]
    file = WORK / "states.toml"
    for what, rates, analysis, most in cases:
        lines = ["parameters.K = 4"]
        for i, rate in enumerate(rates):
            lines += [f"initial.x{i} = 0.5", f'rates.x{i} = "{rate}"']
        file.write_text("\n".join([*lines, "[analysis]", analysis, ""]))
        [run] = bench.time(bench.limiar(str(file)))
        yield Measure(what, run.seconds, "s", most=most)
