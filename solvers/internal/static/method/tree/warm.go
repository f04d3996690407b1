package tree

import "github.com/stochknap/skp/solvers/internal/lp"

// fewestKept is the size below which a basis is found again about as fast as it is restored.
const fewestKept = 8

// warmStart is a node's last basis, in terms that its children's programs share.
type warmStart struct {
	rules []int32 // the rules at a limit, by their numbers in rules.Relaxation
	types []int32 // the basic columns
}

// warmStart returns what the children keep of the program's rules, or nil.
func (r *relaxation) warmStart() *warmStart {
	if r.in.Rules.Free() {
		return nil
	}
	basis, start := r.program.Basis(), &warmStart{}
	tight := make([]bool, len(r.program.Rows))
	for _, row := range basis.Rows {
		tight[row] = true
	}
	for _, added := range r.ruleRows.Added {
		bindingLink := added.Rule >= len(r.in.Rules.Rows) && r.program.Dual[added.Row] != 0
		if tight[added.Row] || bindingLink {
			start.rules = append(start.rules, int32(added.Rule))
		}
	}
	for _, j := range basis.Columns {
		if j < len(r.view.Free) && len(basis.Columns) >= fewestKept {
			start.types = append(start.types, r.view.Free[j].Type)
		}
	}
	return start
}

// resume adds the links that bound the parent, and starts from its basis.
func (r *relaxation) resume(start *warmStart) {
	if start == nil {
		return
	}
	for _, rule := range start.rules {
		r.ruleRows.Add(int(rule))
	}
	if len(start.types) == 0 {
		return
	}
	var basis lp.Basis
	tight := make(map[int]bool, len(start.rules))
	for _, rule := range start.rules {
		tight[int(rule)] = true
	}
	for _, added := range r.ruleRows.Added {
		if tight[added.Rule] {
			basis.Rows = append(basis.Rows, added.Row)
		}
	}
	basis.Rows = append(basis.Rows, r.cutRows...)
	for _, i := range start.types {
		if v := &r.view; v.lo[i] < v.hi[i] {
			basis.Columns = append(basis.Columns, v.column[i])
		}
	}
	r.program.SetBasis(basis)
}
