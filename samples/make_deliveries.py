"""Prints deliveries.csv: a bakery, and the shops of an imaginary town that it supplies one morning."""

import random

BAKERY = (52.0, 5.0)
KINDS = ["Cafe", "Grocer", "Canteen", "Hotel", "School", "Deli"]
WINDOWS = [("6:00", "8:00"), ("6:30", "7:30"), ("7:00", "10:00"), ("8:00", "11:00"), ("9:30", "12:00"), ("", "")]


def main() -> None:
    rng = random.Random(3)
    districts = [(BAKERY[0] + rng.uniform(-0.07, 0.07), BAKERY[1] + rng.uniform(-0.11, 0.11)) for _ in range(7)]
    print("name,lat,lon,crates,opens,closes,service (min),capacity")
    print(f"Bakery,{BAKERY[0]:.4f},{BAKERY[1]:.4f},,5:45,13:00,15,60")
    for number in range(1, 61):
        north, east = rng.choice(districts)
        place = f"{north + rng.uniform(-0.02, 0.02):.4f},{east + rng.uniform(-0.03, 0.03):.4f}"
        opens, closes = rng.choice(WINDOWS)
        print(f"{rng.choice(KINDS)} {number},{place},{rng.randint(1, 9)},{opens},{closes},{rng.choice([4, 6, 10])},")


if __name__ == "__main__":
    main()
