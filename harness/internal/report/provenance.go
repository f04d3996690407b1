package report

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"strings"
	"time"

	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/results"
)

// The Makefile sets these, since a Go environment may turn off its own version stamps.
var version, commit string

// Version returns the program's version and commit, as far as the build recorded them.
func Version() (release, revision string) {
	release, revision = version, commit
	if info, ok := debug.ReadBuildInfo(); ok {
		const module = "github.com/stochknap/skp"
		for _, m := range append(info.Deps, &info.Main) {
			if m.Path == module && m.Version != "(devel)" {
				release = cmp.Or(release, m.Version)
			}
		}
		for _, setting := range info.Settings {
			if setting.Key == "vcs.revision" && info.Main.Path == module {
				revision = cmp.Or(revision, setting.Value)
			}
		}
	}
	return cmp.Or(release, "devel"), cmp.Or(revision, "unknown")
}

// Provenance records what wrote a set of results.
type Provenance struct {
	Format   int    `json:"format"`
	Version  string `json:"version"`
	Commit   string `json:"commit"`
	Program  string `json:"program_sha256"`
	Go       string `json:"go"`
	Platform string `json:"platform"`
	CPU      string `json:"cpu"`
	Cores    int    `json:"cores"`
	Manifest string `json:"manifest_sha256"`
	Seed     uint64 `json:"seed"`
	Written  string `json:"written"`

	Solvers []solverRecord `json:"solvers"`
	Retries int            `json:"retries"` // attempts that failed in earlier runs
}

// solverRecord says what ran under a label. Its Command is nil unless it is a user's program.
type solverRecord struct {
	Label string `json:"label"`
	*manifest.Command
	Params json.RawMessage `json:"params,omitempty"`
}

func provenanceOf(plan *manifest.Plan, rows []results.Row) (Provenance, error) {
	program, err := manifest.Program()
	if err != nil {
		return Provenance{}, err
	}
	p := Provenance{
		Format: manifest.FormatVersion, Program: fmt.Sprintf("%x", program), Go: runtime.Version(), Platform: runtime.GOOS + "/" + runtime.GOARCH,
		CPU: cmp.Or(cpuName(), runtime.GOARCH), Cores: runtime.NumCPU(), Manifest: plan.Hash, Seed: plan.Seed, Written: time.Now().UTC().Format(time.RFC3339),
	}
	p.Version, p.Commit = Version()
	for _, e := range plan.Entries {
		record := solverRecord{Label: e.Label, Command: plan.CommandOf(e)}
		if len(e.Settings.Params) > 0 {
			if record.Params, err = json.Marshal(e.Settings.Params); err != nil {
				return p, err
			}
		}
		p.Solvers = append(p.Solvers, record)
	}
	for i := range rows {
		p.Retries += rows[i].Retries.Count
	}
	return p, nil
}

func cpuName() string {
	info, _ := os.ReadFile("/proc/cpuinfo")
	for line := range strings.Lines(string(info)) {
		if key, name, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == "model name" {
			return strings.TrimSpace(name)
		}
	}
	return cmp.Or(sysctlCPU(), os.Getenv("PROCESSOR_IDENTIFIER"))
}
