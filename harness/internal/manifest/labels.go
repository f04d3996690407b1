package manifest

import (
	"maps"
	"slices"
	"strings"
)

// Short returns a solver's name as figures and tables show it: with the words of [labels] for its
// swept settings. Files of data keep the full name.
func (p *Plan) Short(name string) string {
	if p.shortener == nil {
		return name
	}
	return p.shortener.Replace(name)
}

// readLabels reads [labels], whose keys are the solvers' swept keys or settings, as key=value.
func (p *Plan) readLabels() error {
	t := p.root.Table("labels")
	short := map[string]string{} // by setting
	known := slices.Clone(p.Columns[p.ProblemColumns:])
	for _, e := range p.Entries {
		for i, cell := range e.Cells {
			key := p.Columns[p.ProblemColumns+i]
			if setting := key + "=" + cell; cell != "" && short[setting] == "" {
				short[setting] = t.TextOr(setting, t.TextOr(key, key)+"="+cell)
				known = append(known, setting)
			}
		}
	}
	if keys := t.Keys(); len(keys) > 0 && len(known) == 0 {
		t.Failf(keys[0], "only a solver's swept settings take labels, and [sweep] has none")
	}
	t.Allow(known...)
	// The longest come first, so that rate=0.1 is not taken for the start of rate=0.15.
	settings := slices.SortedFunc(maps.Keys(short), func(a, b string) int { return len(b) - len(a) })
	var pairs []string
	for _, setting := range settings {
		pairs = append(pairs, " "+setting, " "+short[setting])
	}
	p.shortener = strings.NewReplacer(pairs...)
	taken := map[string]bool{}
	for _, e := range p.Entries {
		name := p.Short(e.Label)
		if taken[name] {
			t.Failf("", "gives two solvers the name %q", name)
		}
		taken[name] = true
	}
	return t.Err()
}
