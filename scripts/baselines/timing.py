"""Times a baseline as scripts/compare times skp."""
import json
import time


def report(solve):
    """Doubles a batch of calls until it takes half a second, and prints the answer and the CPU seconds of one call."""
    calls = 1
    while True:
        start = time.process_time()
        for _ in range(calls):
            answer = solve()
        seconds = time.process_time() - start
        if seconds >= 0.5:
            print(json.dumps({"answer": answer, "seconds": seconds / calls}))
            return
        calls *= 2
