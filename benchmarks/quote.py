"""Two quotes for `realistic`, made from its tuned design: one too large, and one a mill short.

python -m benchmarks.quote
"""

import sys

import workbench

MOST_DEARER, SPARE_PALLETS = 0.01, 20
LISTED = ("machine", "load_unload", "agv", "pallet")


def counts_of(design, **more):
    """As a vendor writes them, with no groups or workloads."""
    lines = (line for line in design["purchases"] if line["kind"] in LISTED)
    return {line["item"]: {"in_all": line["count"] + more.get(line["item"], 0)} for line in lines}


def checked(plant, quote):
    result = workbench.tune(plant, design=quote).data
    print(result["summary"], end="\n\n", flush=True)
    return result


def targets(plant):
    tuned = workbench.tune(plant).chosen
    large = checked(plant, counts_of(tuned, Mill=1, Pallet=SPARE_PALLETS))
    short = checked(plant, counts_of(tuned, Mill=-1))
    dearer = large["tuned"]["cost"] / tuned["cost"] - 1
    lacking = next((x for x in short["against"] if x["item"] == "Mill"), None)
    return {
        f"the large quote is cut back to {dearer:+.2%} of the tuned cost": (
            large["tuning"]["confirmed"] and dearer <= MOST_DEARER
        ),
        "the short quote is told that it lacks a mill, and what that costs": bool(
            lacking
            and short["quoted"]["simulated"]["verdict"] == "short"
            and lacking["needed"] - lacking["quoted"] == 1
            and f"1 Mill (${-(lacking['capital'] or lacking['cost']):,.0f}" in short["summary"]
        ),
    }


def main():
    found = targets("realistic")
    for target, met in found.items():
        print(f"{'met' if met else 'MISSED':8}{target}")
    return not all(found.values())


if __name__ == "__main__":
    sys.exit(main())
