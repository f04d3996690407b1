package render

import (
	"fmt"
	"strings"

	"github.com/stochknap/skp/harness/internal/model"
)

// entersAndLeaves puts changes into words, such as "hip, knee × 2". A text names at most so many
// items, and counts the others.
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
