package whatif

import "github.com/stochknap/skp/harness/internal/model"

// plan is a count for each of some items.
type plan struct {
	names  model.Names
	counts []int
}

// itemID identifies an item across problems that may list different items: by name, and then by
// order among its namesakes.
type itemID struct {
	name     string
	namesake int
}

func (p plan) ids() []itemID {
	seen := map[string]int{}
	ids := make([]itemID, len(p.names))
	for i, name := range p.names {
		ids[i] = itemID{name, seen[name]}
		seen[name]++
	}
	return ids
}

// changesSince lists the items whose counts differ from those of an earlier plan.
func (p plan) changesSince(earlier plan) []model.Change {
	before := map[itemID]int{}
	for i, id := range earlier.ids() {
		before[id] = earlier.counts[i]
	}
	var changes []model.Change
	for i, id := range p.ids() {
		if p.counts[i] != before[id] {
			changes = append(changes, model.Change{Item: i + 1, Name: id.name, From: before[id],
				To: p.counts[i]})
		}
		delete(before, id)
	}
	for i, id := range earlier.ids() {
		if before[id] > 0 {
			changes = append(changes, model.Change{Name: earlier.names.Of(i), From: before[id]})
		}
	}
	return changes
}
