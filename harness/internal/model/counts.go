package model

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/stochknap/skp/harness/internal/input"
)

// NamedCounts gathers a plan that is given by names. An item that is not mentioned is not taken.
type NamedCounts struct {
	Counts []int
	Order  []int // the items, as they were given their counts

	names           Names
	given           []bool
	exact, byFolded map[string][]int
}

// NewNamedCounts returns the empty plan. An item without a name goes by one such as "item 3".
func NewNamedCounts(names Names) *NamedCounts {
	c := &NamedCounts{
		Counts: make([]int, len(names)), names: names, given: make([]bool, len(names)),
		exact: map[string][]int{}, byFolded: map[string][]int{},
	}
	for i := range names {
		name := names.Of(i)
		c.exact[name] = append(c.exact[name], i)
		c.byFolded[KindName(name)] = append(c.byFolded[KindName(name)], i)
	}
	return c
}

// Named returns the items that have a name as it is written, or else in any letter case.
func (c *NamedCounts) Named(name string) []int {
	if items := c.exact[name]; items != nil {
		return items
	}
	return c.byFolded[KindName(name)]
}

// Set gives a count to the only item of a name.
func (c *NamedCounts) Set(name string, count float64) error {
	items := c.Named(name)
	if len(items) > 1 {
		return fmt.Errorf("%d items are named %s; give each its own name",
			len(items), input.Excerpt(name))
	}
	if len(items) == 1 {
		return c.SetAny(items, count)
	}
	if nearest, near := input.Nearest(name, c.names); near && nearest != "" {
		return fmt.Errorf("no item is named %s; did you mean %s?",
			input.Excerpt(name), input.Excerpt(nearest))
	}
	return fmt.Errorf("no item is named %s", input.Excerpt(name))
}

// SetAny gives a count to the first of some equal items that has none yet.
func (c *NamedCounts) SetAny(items []int, count float64) error {
	name := input.Excerpt(c.names.Of(items[0]))
	if !(0 <= count && count <= math.MaxInt32 && count == math.Floor(count)) {
		return fmt.Errorf("the count of %s must be a whole number from 0 to %d, not %g",
			name, math.MaxInt32, count)
	}
	free := slices.IndexFunc(items, func(i int) bool { return !c.given[i] })
	if free < 0 {
		return fmt.Errorf("the count of %s is given twice", name)
	}
	c.Counts[items[free]], c.given[items[free]] = int(count), true
	c.Order = append(c.Order, items[free])
	return nil
}

// SetAll gives the counts of a valid JSON object, such as {"hip": 2}.
func (c *NamedCounts) SetAll(object []byte) error {
	// A map would hide a name that is given twice.
	decoder := json.NewDecoder(bytes.NewReader(object))
	_, _ = decoder.Token()
	for decoder.More() {
		token, _ := decoder.Token()
		name, _ := token.(string)
		var count *float64
		if decoder.Decode(&count) != nil || count == nil {
			return fmt.Errorf("the count of %s is not a number", input.Excerpt(name))
		}
		if err := c.Set(name, *count); err != nil {
			return err
		}
	}
	return nil
}
