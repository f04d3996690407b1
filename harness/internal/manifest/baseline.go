package manifest

// readBaseline finds the entry that the manifest names by its label. With training, the settings
// are not chosen yet, so the manifest names a solver, and its first entry stands for it.
func (p *Plan) readBaseline() {
	if !p.root.Has("baseline") {
		return
	}
	var labels []string
	byLabel := map[string]*Entry{}
	for _, entries := range p.EntriesBySolver() {
		if first := entries[0]; p.root.Has("training") && len(entries) > 1 {
			label := first.table.TextOr("label", first.solvers[0].Name)
			labels, byLabel[label] = append(labels, label), first
			continue
		}
		for _, e := range entries {
			labels, byLabel[e.Label] = append(labels, e.Label), e
		}
	}
	name := p.root.Text("baseline")
	if p.Baseline = byLabel[name]; p.Baseline == nil {
		p.root.Failf("baseline", "no solver has the label %q; the choices are %q", name, labels)
	}
}

// SameSolver reports whether two entries come from one [[solver]].
func (e *Entry) SameSolver(other *Entry) bool { return other != nil && e.table == other.table }
