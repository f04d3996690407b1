package engine

import (
	"encoding/binary"

	"github.com/stochknap/skp/solvers/internal/load"
)

// mostKeyBytes limits the loads that a memory keeps to some tens of megabytes.
const mostKeyBytes = 1 << 21

// memory holds what stays true from one search to the next, since it depends on the weights alone.
type memory struct {
	tails     map[string]load.Tails // of the loads that were once the best, or close to it
	keyBytes  int
	kept      map[string]any // for the methods
	lastProof proof          // zero unless a prover ended the last search
	reused    bool           // this is not the first search, which seldom meets a load twice
}

// proof says who ended a search, and with how much work.
type proof struct {
	prover string
	nodes  float64
}

// Keep returns what a method stored under a name in an earlier search with the same weights and
// capacity. If there is nothing, it stores a new zero value.
func Keep[T any](s *Search, name string) *T {
	kept, ok := s.memory.kept[name].(*T)
	if !ok {
		kept = new(T)
		if s.memory.kept == nil {
			s.memory.kept = map[string]any{}
		}
		s.memory.kept[name] = kept
	}
	return kept
}

// keyOf names a load whose terms are in the order of the types.
func keyOf(terms []load.Term) string {
	key := make([]byte, 0, 3*len(terms))
	for _, t := range terms {
		key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(t.Type)), uint64(t.Count))
	}
	return string(key)
}

// recall returns the tails of a load, if they were stored. A nil memory has none.
func (m *memory) recall(terms []load.Term) (load.Tails, bool) {
	if m == nil || !m.reused {
		return load.Tails{}, false
	}
	tails, ok := m.tails[keyOf(inOrder(terms))]
	return tails, ok
}

func (m *memory) store(terms []load.Term, tails load.Tails) {
	if m == nil {
		return
	}
	if m.tails == nil || m.keyBytes > mostKeyBytes {
		m.tails = map[string]load.Tails{}
		m.keyBytes = 0
	}
	key := keyOf(inOrder(terms))
	m.tails[key] = tails
	m.keyBytes += len(key)
}
