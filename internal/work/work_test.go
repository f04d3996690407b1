package work

import "testing"

func TestCounterRoundsItsSumUpToNodes(t *testing.T) {
	Add(t.Context(), PerNode) // nobody counts this
	ctx, counter := WithCounter(t.Context())
	if counter.Nodes() != 0 {
		t.Errorf("a new counter has %d nodes", counter.Nodes())
	}
	Add(ctx, 2*PerNode)
	Add(ctx, PerState)
	Add(ctx, PerState)
	if counter.Nodes() != 3 {
		t.Errorf("got %d nodes, want 3", counter.Nodes())
	}
}
