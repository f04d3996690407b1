package cli

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/store"
)

// drawsFile lists a study's generated instances among its saved work, a hash on each line.
const drawsFile = "draws.txt"

func drawsOf(plan *manifest.Plan) (draws []string) {
	for _, in := range plan.Instances {
		if draw := in.Draw(); draw != "" {
			draws = append(draws, draw)
		}
	}
	return draws
}

func recordDraws(folder store.Folder, plan *manifest.Plan) error {
	return store.WriteFile(folder.Work(drawsFile), []byte(strings.Join(drawsOf(plan), "\n")))
}

// storedDraws returns the generated instances of the studies under an output folder, by name.
// What cannot be read is passed over, since it costs only a warning.
func storedDraws(out string) map[string][]string {
	studies := map[string][]string{}
	entries, _ := os.ReadDir(filepath.Join(out, "results"))
	for _, entry := range entries {
		text, _ := os.ReadFile(store.Folder{Out: out, Name: entry.Name()}.Work(drawsFile))
		studies[entry.Name()] = strings.Fields(string(text))
	}
	return studies
}

// warnOfSameInstances names the studies, given or stored, with which a plan shares generated
// instances. One study would then be no independent test of what the other has found.
func (a *app) warnOfSameInstances(plans []*manifest.Plan, out string) {
	others := storedDraws(out)
	for _, plan := range plans {
		delete(others, plan.Name) // what it draws now replaces what it drew
	}
	for _, plan := range plans {
		if plan.File.FS != nil { // a built-in experiment has no seed that the user could change
			continue
		}
		draws := drawsOf(plan)
		for _, name := range slices.Sorted(maps.Keys(others)) {
			if shared := countShared(draws, others[name]); shared > 0 {
				a.notef("warning: %s and the study %q have the same instances (%d of %d); "+
					"if one is to test what the other finds, give it another seed than %d",
					plan.File.Path, name, shared, len(plan.Instances), plan.Seed)
			}
		}
		others[plan.Name] = draws
	}
}

func countShared(draws, others []string) (shared int) {
	drawn := make(map[string]bool, len(others))
	for _, draw := range others {
		drawn[draw] = true
	}
	for _, draw := range draws {
		if drawn[draw] {
			shared++
		}
	}
	return shared
}
