package runner

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/stochknap/skp/harness/internal/manifest"
)

// origin splits a plan's fingerprint in two, to tell a shard of another study from one of this study
// that ran where a solver's command differs.
type origin struct {
	Host    string            `json:"host"`
	Study   string            `json:"study"`   // this program, and each job's problem, seed, solver's name and settings
	Solvers map[string]string `json:"solvers"` // by label; includes a command's words, program and files
}

func originOf(plan *manifest.Plan) (origin, error) {
	program, err := manifest.Program()
	if err != nil {
		return origin{}, err
	}
	o := origin{Solvers: map[string]string{}}
	o.Host, _ = os.Hostname() // only for messages
	study := sha256.New()
	seen := map[*manifest.Entry]bool{}
	noEntry := &manifest.Entry{}
	for _, job := range plan.Jobs {
		entry := job.Entry
		if !seen[entry] {
			seen[entry] = true
			settings, err := json.Marshal(entry.Settings)
			if err != nil {
				return origin{}, err
			}
			study.Write(settings)
			solverAlone := manifest.Job{Instance: &manifest.Instance{}, Entry: entry}
			o.Solvers[entry.Label] += fmt.Sprintf("%x", solverAlone.Key(program))
		}
		job.Entry = noEntry
		fmt.Fprintf(study, "%x %q %q\n", job.Key(program), entry.Label, job.Solver.Name)
	}
	o.Study = fmt.Sprintf("%x", study.Sum(nil))
	return o, nil
}

// otherCommands says which solvers' commands differed where a shard of the same study ran.
func (o origin) otherCommands(there origin) string {
	var labels []string
	for label, digest := range o.Solvers {
		if there.Solvers[label] != digest {
			labels = append(labels, fmt.Sprintf("%q", label))
		}
	}
	slices.Sort(labels)
	return fmt.Sprintf("ran on %s with another command for the solver %s: its program (such as python3), arguments or files differ from those here",
		there.Host, strings.Join(labels, ", "))
}
