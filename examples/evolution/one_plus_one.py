"""A (1+1) evolutionary algorithm for the static models. It asks skp for every value."""
import json
import random
import sys

problem = json.loads(sys.stdin.readline())
random.seed(problem["seed"])
supplies = [item.get("max_count", sys.maxsize) for item in problem["item"]]
rate = problem.get("params", {}).get("mutations", 1) / len(supplies)


def fitness(counts: list[int]) -> tuple[bool, float]:
    """Any feasible load beats any other. Among the others, less risk is better."""
    print(json.dumps({"evaluate": {"counts": counts}}), flush=True)
    line = sys.stdin.readline()
    if not line:  # the evaluations are used up, and the best one is the answer
        sys.exit()
    reply = json.loads(line)
    return (True, reply["value"]) if reply["feasible"] else (False, -reply["overflow_probability"])


def mutate(count: int, supply: int) -> int:
    steps = [other for other in (count - 1, count + 1) if 0 <= other <= supply]
    return random.choice(steps) if steps and random.random() < rate else count


parent = [item.get("min_count", 0) for item in problem["item"]]
parent_fitness = fitness(parent)
while True:
    child = [mutate(count, supply) for count, supply in zip(parent, supplies)]
    if child != parent and (child_fitness := fitness(child)) >= parent_fitness:
        parent, parent_fitness = child, child_fitness
