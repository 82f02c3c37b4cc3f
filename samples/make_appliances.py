"""Writes appliances.lp: when to start each of 24 appliances in a day, at the least cost and under a cap on power."""

from random import Random

HOURS = 24
CAP = 7000  # watts
# In tenths of a cent for a kilowatt-hour.
TARIFF = [
    92,
    85,
    81,
    80,
    84,
    110,
    176,
    243,
    262,
    214,
    168,
    139,
    121,
    118,
    133,
    171,
    238,
    312,
    334,
    296,
    231,
    177,
    138,
    107,
]


def starts(rng: Random) -> list[tuple[int, int, range]]:
    """Each appliance's watts, its hours, and when it may start."""
    appliances = []
    for index in range(24):
        hours, choices = rng.randint(1, 4), 12 + (index < 5)
        first = rng.randint(0, HOURS - hours - choices + 1)
        appliances.append((rng.randrange(300, 3100, 100), hours, range(first, first + choices)))
    return appliances


def main() -> None:
    appliances = starts(Random(3))
    choices = [
        (f"a{at}_{start}", watts, range(start, start + hours))
        for at, (watts, hours, own) in enumerate(appliances)
        for start in own
    ]
    print("\\ a3_17 is 1 if appliance 3 starts at 17:00.\nMinimize\n cost:")
    for name, watts, hours in choices:
        print(f"  + {watts // 100 * sum(TARIFF[hour] for hour in hours)} {name}")
    print("Subject To")
    for at, (_, _, own) in enumerate(appliances):
        print(f" once{at}: {' + '.join(f'a{at}_{start}' for start in own)} = 1")
    for hour in range(HOURS):
        print(
            f" power{hour}: {' + '.join(f'{watts} {name}' for name, watts, hours in choices if hour in hours)} <= {CAP}"
        )
    print(f"Binary\n {' '.join(name for name, _, _ in choices)}\nEnd")


if __name__ == "__main__":
    main()
