package model

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
)

// PlanKnapsackColumn is the column of a plan that says where the copies of each item go.
const PlanKnapsackColumn = "plan_knapsack"

// Placer is an Instance whose decision puts copies of items into knapsacks. Its answers are Loads.
type Placer interface {
	// KnapsackLabels names every knapsack, identical ones too. They satisfy AreLabels.
	KnapsackLabels() []string
	// DecisionFromPlaces takes the places of each item, and returns what Score takes.
	DecisionFromPlaces(places [][]Place) any
}

// Place is a number of copies in one knapsack, which is an index into the labels.
type Place struct{ Knapsack, Copies int }

var copiesPrefix = regexp.MustCompile(`^(\d{1,7}) ?(?:×|x |\*) ?(.+)$`)

// AreLabels reports whether a cell of places can tell the names apart.
func AreLabels(names []string) bool {
	seen := map[string]bool{}
	for _, name := range names {
		name = KindName(name)
		if name == "" || seen[name] || strings.Contains(name, "|") || copiesPrefix.MatchString(name) {
			return false
		}
		seen[name] = true
	}
	return true
}

// PlacesText writes the places of an item for a cell, as in "2 × Monday | Friday".
func PlacesText(places []Place, labels []string) string {
	texts := make([]string, len(places))
	for n, place := range places {
		texts[n] = CopiesText(place.Copies, labels[place.Knapsack])
	}
	return strings.Join(texts, " | ")
}

// CopiesText writes a name with its count, unless that is 1.
func CopiesText(count int, name string) string {
	if count == 1 {
		return name
	}
	return fmt.Sprintf("%d × %s", count, name)
}

// CutCopies reads what CopiesText writes, where x or * may stand for ×.
func CutCopies(text string) (count int, name string) {
	parts := copiesPrefix.FindStringSubmatch(text)
	if parts == nil {
		return 1, text
	}
	count, _ = strconv.Atoi(parts[1])
	return count, parts[2]
}

// PlacesParser returns a function that reads what PlacesText writes, in any letter case.
func PlacesParser(labels []string) func(cell string) ([]Place, error) {
	index := map[string]int{}
	for n, label := range labels {
		index[KindName(label)] = n
	}
	isLabel := func(name string) bool { _, known := index[KindName(name)]; return known }
	return func(cell string) ([]Place, error) {
		var places []Place
		for _, text := range NamesInCell(cell, isLabel) {
			copies, name := CutCopies(KindName(text))
			knapsack, known := index[name]
			if !known {
				return nil, unknownKnapsack(name, labels)
			}
			places = append(places, Place{knapsack, copies})
		}
		return places, nil
	}
}

func unknownKnapsack(name string, labels []string) error {
	const mostListed = 8
	listed := strings.Join(labels, ", ")
	if len(labels) > mostListed {
		listed = strings.Join(labels[:mostListed-1], ", ") + ", …, " + labels[len(labels)-1]
	}
	return fmt.Errorf("no knapsack is named %s; the names are: %s", input.Excerpt(name), listed)
}
