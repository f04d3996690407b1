package model

// Memory lets a solver keep something from one problem for the next, when a sweep solves related
// problems one after another. It is not safe for concurrent use.
type Memory struct{ kept any }

// Recall returns what the solver kept in a memory. It is a new zero value at first, and whenever
// the memory is nil.
func Recall[T any](m *Memory) *T {
	if m == nil {
		return new(T)
	}
	kept, ok := m.kept.(*T)
	if !ok {
		kept = new(T)
		m.kept = kept
	}
	return kept
}
