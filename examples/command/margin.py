"""A solver in any language: a problem comes in as JSON, and decisions go out as JSON.

This one takes the best value for its mean weight first, and leaves a margin of the capacity free.
It prints its decision again after each item that it adds, so it has an answer whenever its time ends.
"""
import json
import sys

problem = json.load(sys.stdin)
items = problem["item"]
margin = problem.get("params", {}).get("margin", 0.05)
room = problem["capacity"] * (1 - margin)
counts = [0] * len(items)
worthwhile = [i for i, item in enumerate(items) if item["value"] > 0 and item["weight_mean"] > 0]
print(json.dumps({"counts": counts}), flush=True)
for i in sorted(worthwhile, key=lambda i: items[i]["weight_mean"] / items[i]["value"]):
    mean = items[i]["weight_mean"]
    counts[i] = min(int(room / mean), items[i].get("max_count", sys.maxsize))
    room -= counts[i] * mean
    print(json.dumps({"counts": counts}), flush=True)  # without flush, a decision may still be in a buffer at the limit
