package kept

import "slices"

// counter numbers the combinations of copies used of some items, in a mixed radix. Items that are
// the same on the grid share a digit, since only the sum of their copies matters.
type counter struct {
	items  []int   // by digit: the first of its items
	alike  [][]int // by digit: all of its items
	copies []int
	stride []int // what one more copy adds to the number
	states int
}

// newCounter counts the useful items that pass a test, or returns false if the states are too many.
func newCounter(g *grid, counted func(kind) bool) (counter, bool) {
	c := counter{states: 1}
	for i, k := range g.kinds {
		if !k.useful() || !counted(k) {
			continue
		}
		d := slices.IndexFunc(c.items, func(other int) bool { return g.same(i, other) })
		if d < 0 {
			d = len(c.items)
			c.items, c.alike, c.copies = append(c.items, i), append(c.alike, nil), append(c.copies, 0)
		}
		others := c.states / (c.copies[d] + 1)
		if float64(others)*(float64(c.copies[d])+k.copies+1) > maxStates {
			return c, false
		}
		c.alike[d] = append(c.alike[d], i)
		c.copies[d] += int(k.copies)
		c.states = others * (c.copies[d] + 1)
	}
	stride := 1
	for _, copies := range c.copies {
		c.stride, stride = append(c.stride, stride), stride*(copies+1)
	}
	return c, true
}

// same reports whether a copy of one item does on the grid just what a copy of another does.
func (g *grid) same(i, other int) bool {
	a, b := &g.inserts[i], &g.inserts[other]
	return g.kinds[i].Value == g.kinds[other].Value &&
		slices.Equal(a.taps, b.taps) && slices.Equal(a.reward, b.reward)
}

// digit returns the copies that a state has used of the items of one digit.
func (c *counter) digit(state, d int) int { return state / c.stride[d] % (c.copies[d] + 1) }

// nextItem returns the item that supplies a digit's next copy, if its items are used up in turn.
func (c *counter) nextItem(kinds []kind, state, d int) int {
	used := float64(c.digit(state, d))
	for _, i := range c.alike[d] {
		if used -= kinds[i].copies; used < 0 {
			return i
		}
	}
	return Stop
}

// used returns all digits of a state.
func (c *counter) used(state int) []int {
	used := make([]int, len(c.items))
	for d := range used {
		used[d] = c.digit(state, d)
	}
	return used
}

// countDown changes the copies used to those of the state before.
func (c *counter) countDown(used []int) {
	for d := range used {
		if used[d] > 0 {
			used[d]--
			return
		}
		used[d] = c.copies[d]
	}
}
