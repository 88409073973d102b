"""What the benchmark prints below a measure that needs explaining."""

BACK_ENDS = (
    "The times with AVX2 and with the interpreter are divided by that of the fastest "
    "back end of this processor, so the first is 1 without AVX-512. Nearly nine tenths "
    "of the sweep is the compiled step, whose time follows its count of instructions. "
    "For eight points, RK4's four stages and the rule take about 135, which matches "
    "vectorised C. Each point's own clock, the overflow check, campaigns, means and "
    "maxima bring that to about 300, of which a fifth are mostly skipped. This "
    "bookkeeping does not grow with the equations, so a larger model comes closer to C."
)

DEFAULT_SOLVER = (
    "The default solver takes about 1.35 steps for each scouting, since a step may not "
    "pass one and a tolerance of 1e-8 often needs two. A Dormand–Prince step with "
    "error control has about 870 instructions to RK4's 300, and the square roots of "
    "its step control take a seventh of its time. That is why it misses its bar."
)

CHECKPOINTS = (
    "Checkpoints cannot be turned off, so their row is an upper bound: the time of the "
    "same sweep with next to no steps. Encoding and hashing take 0.02% of the sweep, "
    "and all the time in the kernel, which includes every write, 2%."
)

CROSSINGS = (
    "Crossings make a step cost about 1.6 times as much. With the default solver, the "
    "sweep of `pest-crossing` also takes ten times the steps of the model without its "
    "rule, which settles at an equilibrium. That, not the search for crossings, is why "
    "it misses its bar."
)

THREADS = (
    "These are speed-ups, so 2 is ideal. A large lattice waits for memory once its "
    "fields outgrow the processor's cache."
)
