package solve

import (
	"fmt"
	"strings"

	"github.com/stochknap/skp/harness/internal/model"
)

// plan is a count for each of some items.
type plan struct {
	names  model.Names
	counts []int
}

// itemID identifies an item across problems that may list different items: by name, and then by order among its namesakes.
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
			changes = append(changes, model.Change{Item: i + 1, Name: id.name, From: before[id], To: p.counts[i]})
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

// entersAndLeaves puts changes into words, such as "hip, knee × 2". A text names at most so many items, and counts the others.
func entersAndLeaves(changes []model.Change, most int) (enters, leaves string) {
	var entering, leaving []string
	for _, change := range changes {
		name := change.Name
		if name == "" {
			name = fmt.Sprintf("item %d", change.Item)
		}
		copies := max(change.To-change.From, change.From-change.To)
		if copies > 1 {
			name = fmt.Sprintf("%s × %d", name, copies)
		}
		if change.To > change.From {
			entering = append(entering, name)
		} else {
			leaving = append(leaving, name)
		}
	}
	return shortList(entering, most), shortList(leaving, most)
}

// maxNamedInText keeps a row of a table readable on a terminal. JSON and CSV name every item.
const maxNamedInText = 6

func shortList(words []string, most int) string {
	if len(words) <= most {
		return strings.Join(words, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(words[:most], ", "), len(words)-most)
}
