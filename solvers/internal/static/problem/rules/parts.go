package rules

// part holds the rules on some types, which no rule joins to any other type. It numbers them anew.
type part struct {
	Rules
	types []int
}

// parts splits the rules into connected parts. A type that no link or row names is in none.
func (r *Rules) parts() []*part {
	// A union-find forest. A row without terms hangs on an extra node.
	extra := len(r.Supply)
	parent := make([]int, extra+1)
	for i := range parent {
		parent[i] = i
	}
	root := func(i int) int {
		for ; parent[i] != i; i = parent[i] {
			parent[i] = parent[parent[i]]
		}
		return i
	}
	for _, links := range [][]Link{r.Requires, r.Excludes} {
		for _, link := range links {
			parent[root(link.Type)] = root(link.Other)
		}
	}
	for _, row := range r.Rows {
		for _, t := range row.Terms {
			parent[root(t.Type)] = root(row.Terms[0].Type)
		}
	}

	var parts []*part
	byRoot := make([]*part, extra+1)
	partOf := func(i int) *part {
		if i = root(i); byRoot[i] == nil {
			byRoot[i] = &part{}
			parts = append(parts, byRoot[i])
		}
		return byRoot[i]
	}
	places := make([]int, extra) // each type's place in its part, plus 1
	place := func(i int) int {
		if places[i] == 0 {
			p := partOf(i)
			p.types = append(p.types, i)
			places[i] = len(p.types)
		}
		return places[i] - 1
	}
	for _, row := range r.Rows {
		p, terms := extra, make([]Term, len(row.Terms))
		for n, t := range row.Terms {
			p, terms[n] = t.Type, Term{place(t.Type), t.Coefficient}
		}
		partOf(p).Rows = append(partOf(p).Rows, Row{terms, row.Lo, row.Hi})
	}
	for _, link := range r.Requires {
		p := partOf(link.Type)
		p.Requires = append(p.Requires, Link{place(link.Type), place(link.Other)})
	}
	for _, link := range r.Excludes {
		p := partOf(link.Type)
		p.Excludes = append(p.Excludes, Link{place(link.Type), place(link.Other)})
	}
	for _, p := range parts {
		p.Supply = pick(r.Supply, p.types)
		if r.Least != nil {
			p.Least = pick(r.Least, p.types)
		}
	}
	return parts
}

// pick returns the elements at some indices.
func pick[T any](all []T, indices []int) []T {
	picked := make([]T, len(indices))
	for n, i := range indices {
		picked[n] = all[i]
	}
	return picked
}
