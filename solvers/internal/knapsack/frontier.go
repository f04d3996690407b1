package knapsack

// maxStates bounds the memory of the core at about 400 MB. Tests lower it.
var maxStates = 1 << 21

// state is a starting load with some bundles flipped.
type state struct {
	weight, value int64
	changes       int32 // the last link of its list of flips
}

// link says that a bundle was flipped. Link 0 ends every list.
type link struct{ bundle, previous int32 }

// frontier is a list of undominated states, with the flips that led to each.
type frontier struct {
	states, next []state // rising in weight and in value
	links        []link
	best         state
}

func newFrontier(start state) frontier {
	return frontier{states: []state{start}, links: []link{{}}}
}

// record returns the state with one more flip in its list.
func (f *frontier) record(at state, bundle int) state {
	f.links = append(f.links, link{int32(bundle), at.changes})
	at.changes = int32(len(f.links) - 1)
	return at
}

// flipsOf returns the bundles that were flipped to reach a state.
func (f *frontier) flipsOf(at state) (flips []int) {
	for i := at.changes; i != 0; i = f.links[i].previous {
		flips = append(flips, int(f.links[i].bundle))
	}
	return flips
}

// makeRoom drops the links that no state uses once there are many, and reports whether that freed enough.
func (f *frontier) makeRoom() bool {
	if len(f.links) < 4*maxStates {
		return true
	}
	moved := make([]int32, len(f.links))
	moved[f.best.changes] = 1
	for _, at := range f.states {
		moved[at.changes] = 1
	}
	for i := len(f.links) - 1; i > 0; i-- {
		moved[f.links[i].previous] |= moved[i]
	}
	moved[0] = 0
	kept := f.links[:1]
	for i, l := range f.links {
		if moved[i] != 0 {
			moved[i] = int32(len(kept))
			kept = append(kept, link{l.bundle, moved[l.previous]})
		}
	}
	f.links = kept
	f.best.changes = moved[f.best.changes]
	for i := range f.states {
		f.states[i].changes = moved[f.states[i].changes]
	}
	return len(kept) < 3*maxStates
}
