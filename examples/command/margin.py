"""A solver in any language: a problem comes in as JSON, and a decision goes out as JSON.

This one takes the best value for its mean weight first, and leaves a margin of the capacity free.
"""
import json
import sys

problem = json.load(sys.stdin)
items = problem["item"]
room = problem["capacity"] * (1 - problem["params"]["margin"])
counts = [0] * len(items)
for i in sorted(range(len(items)), key=lambda i: items[i]["weight"]["mean"] / items[i]["value"]):
    mean = items[i]["weight"]["mean"]
    counts[i] = min(int(room / mean), items[i].get("max_count", sys.maxsize))
    room -= counts[i] * mean
json.dump({"counts": counts}, sys.stdout)
