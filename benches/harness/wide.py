"""How the time of a run grows with the length of its study file."""

from collections.abc import Callable, Iterator

from .bench import WORK, Bench, Job
from .report import Finding, Measure

RUN = 'initial.N = 1\nanalysis = { kind = "trajectory", until = 5 }\n'
LOGISTIC = RUN + 'rates.N = "r*N*(1 - N)"\n'


def scenarios(count: int) -> str:
    lines = (f"scenarios.s{i}.parameters.r = {1 + i / count}\n" for i in range(count))
    return LOGISTIC + "parameters.r = 1\n" + "".join(lines)


def arguments(count: int) -> str:
    terms = (f"{i + 2} - {1 + i / count}*N" for i in range(count))
    return RUN + f'rates.N = "min({", ".join(terms)})"\n'


def outputs(count: int) -> str:
    lines = (f'outputs.o{i} = "{i}*N_final"\n' for i in range(count))
    return LOGISTIC + "parameters.r = 1\n" + "".join(lines)


def chain(count: int) -> str:
    lines = (f'parameters.p{i + 1} = "p{i} + 1"\n' for i in range(count - 2))
    ends = f'parameters.p0 = 1\nparameters.r = "p{count - 2}/{count}"\n'
    return LOGISTIC + ends + "".join(lines)


def files(bench: Bench) -> Iterator[Finding]:
    """Files at their limits against files of a tenth the length. A square law would give 100."""

    def job(write: Callable[[int], str], count: int) -> Job:
        study = WORK / f"{write.__name__}-{count}.toml"
        WORK.mkdir(parents=True, exist_ok=True)
        study.write_text(write(count))
        return bench.limiar(str(study))

    for what, write, count in (
        ("scenarios", scenarios, 1_000),
        ("arguments of min", arguments, 1_000),
        ("outputs", outputs, 8_000),
        ("chained parameters", chain, 10_000),
    ):
        small, large = bench.time(job(write, count // 10), job(write, count))
        yield Measure(f"{count:,} {what}: time", large.seconds, "s")
        ratio = large.seconds / small.seconds
        yield Measure(f"{count:,} {what}: time over a tenth's", ratio, "×", most=20)
