"""Which combinations of options are tried.

Every pair of options meets in some job. OILRETURN_GENERATED=200 adds so many jobs of each kind at
random, and OILRETURN_SEED chooses others.
"""

import itertools
import os
import random

FURTHER = int(os.environ.get("OILRETURN_GENERATED", 0))
SEED = int(os.environ.get("OILRETURN_SEED", 0))


def pairs_in(choice):
    return set(itertools.combinations(choice.items(), 2))


def pairwise(options):
    """Few choices of one value for each option, among which every pair of values occurs."""
    draw = random.Random(0)
    missing = {
        ((first, a), (second, b))
        for first, second in itertools.combinations(options, 2)
        for a, b in itertools.product(options[first], options[second])
    }
    choices = []
    while missing:
        choice = at_random(options, draw) | dict(draw.choice(sorted(missing, key=repr)))
        for name in [*options] * 3:
            trials = [choice, *(choice | {name: value} for value in options[name])]
            choice = max(trials, key=lambda trial: len(pairs_in(trial) & missing))
        missing -= pairs_in(choice)
        choices.append(choice)
    return choices


def at_random(options, draw):
    return {name: draw.choice(values) for name, values in options.items()}


def chosen(options, further_values):
    """The pairwise choices, and those of a longer run, which also has the `further_values`."""
    draw = random.Random(SEED)
    wider = {name: [*values, *further_values.get(name, ())] for name, values in options.items()}
    return [*pairwise(options), *(at_random(wider, draw) for _ in range(FURTHER))]


def name_of(choice):
    words = [name if value is True else value for name, value in choice.items() if value]
    return "+".join(words).replace(" ", "_")
