package static

import (
	"errors"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/static/problem/rules"
)

// merger treats identical items as one type, since a search would otherwise try every way to share a count among them.
type merger struct {
	original, merged Problem
	members          [][]int  // by merged type: its items in the original
	weights          []string // by merged type: the identity of its weight
}

// mergeIdentical takes a valid, simplified problem.
func mergeIdentical(p Problem) merger {
	type identity struct {
		value  float64
		weight string
	}
	m := merger{original: p, merged: p}
	if p.Dependent() { // items that look alike may still move differently
		for i, item := range p.Items {
			m.members = append(m.members, []int{i})
			if item.Weight != nil {
				m.weights = append(m.weights, item.Weight.Identity())
			}
		}
		return m
	}
	m.merged.Items = nil
	typeOf := make(map[identity]int, len(p.Items))
	mentioned := p.rules().Mentioned()
	mergedAs := make([]int, len(p.Items))
	for i, item := range p.Items {
		id := identity{item.Value, item.Weight.Identity()}
		if t, seen := typeOf[id]; seen && !mentioned[i] && m.merged.Items[t].absorb(item) {
			m.members[t] = append(m.members[t], i)
			continue
		}
		if !mentioned[i] { // a rule tells an item from its twins
			typeOf[id] = len(m.members)
		}
		mergedAs[i] = len(m.members)
		m.members = append(m.members, []int{i})
		m.weights = append(m.weights, id.weight)
		m.merged.Items = append(m.merged.Items, item)
	}
	m.merged.Rules = p.Rules.renumbered(mergedAs, len(m.members))
	return m
}

// renumbered returns the rules for a list of so many items, in which each item that they mention has a new index.
func (r Rules) renumbered(index []int, items int) Rules {
	links := func(old []Link) (links []Link) {
		for _, l := range old {
			links = append(links, Link{index[l.Item], index[l.Other]})
		}
		return links
	}
	moved := Rules{MinCounts: make([]int, items), Requires: links(r.Requires), Excludes: links(r.Excludes)}
	for i, least := range r.MinCounts {
		moved.MinCounts[index[i]] += least
	}
	for _, c := range r.Constraints {
		terms := c.row().Terms
		c.Terms = nil
		for _, t := range terms {
			c.Terms = append(c.Terms, Term{index[t.Type], t.Coefficient})
		}
		moved.Constraints = append(moved.Constraints, c)
	}
	return moved
}

// absorb adds another item's supply to this one's, unless the sum is too large for one type.
func (item *Item) absorb(other Item) bool {
	switch total := item.supply() + other.supply(); {
	case item.MaxCount == nil || other.MaxCount == nil:
		item.MaxCount = nil
	case total <= rules.MaxCopies:
		item.MaxCount = &total
	default:
		return false
	}
	return true
}

// merge returns the count of each merged type.
func (m merger) merge(counts []int) []int {
	merged := make([]int, len(m.members))
	for t, members := range m.members {
		for _, i := range members {
			merged[t] += counts[i]
		}
	}
	return merged
}

// share gives each merged type's count to its items, the earlier ones first.
func (m merger) share(merged []int) []int {
	if merged == nil {
		return nil
	}
	counts := make([]int, len(m.original.Items))
	for t, left := range merged {
		for _, i := range m.members[t] {
			counts[i] = min(left, m.original.Items[i].supply())
			left -= counts[i]
		}
	}
	return counts
}

// blame makes a refusal of a merged type name its first item.
func (m merger) blame(err error) error {
	if refusal, ok := errors.AsType[*solvers.Error](err); ok && refusal.Item > 0 {
		refusal.Item = m.members[refusal.Item-1][0] + 1
	}
	return err
}
