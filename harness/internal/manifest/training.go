package manifest

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
)

// Choice is the setting of one solver that did best on the training instances.
type Choice struct {
	Entries   []*Entry // several if they differ only in a swept seed
	Name      string   // the solver with its setting
	Settings  int      // how many were tried
	Tied      int      // how many others did as well
	Instances int      // on which they were tried
	Failed    int      // jobs of the chosen setting on those instances
}

// markTraining reads [training] and marks the instances that it names.
func (p *Plan) markTraining() error {
	if !p.root.Has("training") {
		return nil
	}
	t := p.root.Table("training")
	t.Allow("problems", "replications")
	switch {
	case t.Has("problems") == t.Has("replications"):
		t.Failf("", "needs either problems or replications, to say which instances are for training")
	case t.Has("problems"):
		p.markProblems(t)
	default:
		count := t.Whole("replications", 1, MaxJobs)
		for _, in := range p.Instances {
			in.Training = in.Replication <= count
		}
		p.Training = fmt.Sprintf("the first %d of %d replications", count, p.Replications)
	}
	if t.Err() == nil {
		p.checkSplit(t)
	}
	return t.Err()
}

// markProblems marks the instances of the problems whose names are listed or match a pattern.
func (p *Plan) markProblems(t *input.Table) {
	var patterns []string
	if one, isText := t.Raw("problems").(string); isText {
		patterns = []string{one}
	} else if patterns = t.Texts("problems"); len(patterns) == 0 {
		t.Failf("problems", "needs the name of at least one problem")
	}
	for _, pattern := range patterns {
		found := false
		for _, in := range p.Instances {
			// A malformed pattern matches nothing, but may still be a name.
			if matches, _ := path.Match(pattern, in.Source); matches || pattern == in.Source {
				in.Training, found = true, true
			}
		}
		if !found {
			t.Failf("problems", "no problem is named %q; the names are as in results.csv, such as %q",
				pattern, p.Instances[0].Source)
		}
	}
	p.Training = "the problems " + strings.Join(patterns, ", ")
}

// checkSplit refuses a split under which a solver could not be both tuned and tested fairly.
func (p *Plan) checkSplit(t *input.Table) {
	if !slices.ContainsFunc(p.Instances, func(in *Instance) bool { return !in.Training }) {
		t.Failf("", "takes every instance, and leaves none to report on")
	}
	trained := map[identity]*Instance{}
	for _, in := range slices.Backward(p.Instances) {
		if in.Training {
			trained[in.identity] = in
		}
	}
	for _, in := range p.Instances {
		twin := trained[in.identity]
		if twin == nil || in.Training {
			continue
		}
		advice := "only the replications of a generated problem differ"
		if twin.Source != in.Source {
			advice = "leave one of them out"
			if in.generated {
				advice = renameAdvice
			}
		}
		t.Failf("", "training and testing would have the same instances, such as %q and %q; %s",
			twin.ID, in.ID, advice)
		return
	}
	trains, tests := map[*Entry]bool{}, map[*Entry]bool{}
	for _, job := range p.Jobs {
		trains[job.Entry] = trains[job.Entry] || job.Training
		tests[job.Entry] = tests[job.Entry] || !job.Training
	}
	for _, entries := range p.EntriesBySolver() {
		switch e := entries[0]; {
		case e.Printed != nil:
			e.table.Failf("printed", "cannot be shown in a study with [training]")
		case !tests[e]:
			t.Failf("", "takes every instance that %q solves, and leaves none to report on", e.Label)
		case !trains[e] && len(entries) > 1:
			t.Failf("", "has no instance that %q solves, so its setting cannot be chosen", e.Label)
		}
	}
}

// EntriesBySolver returns the entries of each [[solver]], in the manifest's order.
func (p *Plan) EntriesBySolver() (solvers [][]*Entry) {
	for i, e := range p.Entries {
		if i == 0 || e.table != p.Entries[i-1].table {
			solvers = append(solvers, nil)
		}
		solvers[len(solvers)-1] = append(solvers[len(solvers)-1], e)
	}
	return solvers
}
