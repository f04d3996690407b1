package manifest

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/problem"
	"github.com/stochknap/skp/harness/internal/solve"
)

const (
	// maxPlanBytes bounds the problems of one plan, measured as JSON.
	maxPlanBytes = 1 << 30
	// referenceNodes is the default limit of the branch and bound that is added for an instance
	// that no listed solver proves.
	referenceNodes = 100_000
)

// Plan is the expanded manifest.
type Plan struct {
	*Manifest
	Columns        []string // the swept keys: those of problems, then those of solvers
	ProblemColumns int
	Replications   int
	Instances      []*Instance
	Entries        []*Entry
	Baseline       *Entry // the solver that all others are tested against; may be nil
	Jobs           []Job  // by instance, then by entry, then by repeat

	Training string   // which instances are for training, in words; "" if none are
	Choices  []Choice // by solver; set only in the part of a plan that is reported after training

	registry  solve.Registry
	commands  map[*input.Table]*Command // by [[solver]]
	shortener *strings.Replacer         // puts in the words of [labels]
}

// Instance is a problem at one point of the sweeps, in one replication.
type Instance struct {
	ID          string
	Group       string // the ID without the replication
	Source      string
	Index       int
	Cells       []string // by problem sweep
	Replication int      // from 1
	Problem     *problem.Problem
	Training    bool // settings are chosen on it, and it is not reported

	folders   string // the start of the ID that names the problem file's folders
	formerID  string // the ID that the first release gave it, if other files had its base name
	seedName  string // the ID without the problem file's folders, so that other files cannot change it
	digest    [sha256.Size]byte
	identity  identity
	generated bool
}

// Job is one solver on one instance.
type Job struct {
	*Instance
	Entry  *Entry
	Solver *solve.Solver
	Repeat int    // from 1
	Seed   uint64 // of its random streams; solvers share it in each repeat, which pairs their noise
	// Reference marks a job that only finds the optimum against which gaps are measured. It has no
	// row.
	Reference bool
	// Fallback marks a reference job that is needed only if the listed jobs end without a proof.
	Fallback bool
}

func (j *Job) String() string {
	if j.Entry.Repeats > 1 {
		return fmt.Sprintf("%s, %s, repeat %d", j.ID, j.Entry.Label, j.Repeat)
	}
	return j.ID + ", " + j.Entry.Label
}

// CountListed returns the number of jobs that have a row in the results.
func CountListed(jobs []Job) int {
	listed := 0
	for i := range jobs {
		if !jobs[i].Reference {
			listed++
		}
	}
	return listed
}

// Warnings returns the warnings from reading and drawing the problems, each once.
func (p *Plan) Warnings() []string {
	var warnings []string
	seen := map[string]bool{}
	for _, in := range p.Instances {
		for _, warning := range in.Problem.Warnings {
			if !seen[warning] {
				seen[warning] = true
				warnings = append(warnings, warning)
			}
		}
	}
	return slices.Concat(warnings, p.sameDrawWarnings(), p.unusedOptionWarnings())
}

// HasRepeats reports whether some solver runs more than once on each instance.
func (p *Plan) HasRepeats() bool {
	return slices.ContainsFunc(p.Entries, func(e *Entry) bool { return e.Repeats > 1 })
}

// Key identifies what a job computes: its problem, solver settings and seed, and the program.
type Key [16]byte

// Key returns the job's key under a program's hash.
func (j *Job) Key(program [sha256.Size]byte) Key {
	var parts [3*sha256.Size + 8]byte
	hash := sha256.Sum256(binary.BigEndian.AppendUint64(append(append(append(parts[:0], program[:]...), j.digest[:]...), j.Entry.digest[:]...), j.Seed))
	return Key(hash[:])
}

// Program returns the hash of the running executable.
var Program = sync.OnceValues(func() (sum [sha256.Size]byte, err error) {
	file, err := os.Open("/proc/self/exe") // still this program if a new build has replaced the file
	if err != nil {
		path, _ := os.Executable()
		if file, err = os.Open(path); err != nil {
			return sum, fmt.Errorf("cannot identify the running program: %w", err)
		}
	}
	defer file.Close()
	hash := sha256.New()
	_, err = io.Copy(hash, file)
	return [sha256.Size]byte(hash.Sum(nil)), err
})

func (p *Plan) seedFor(purpose, name string) uint64 {
	hash := sha256.Sum256(append(binary.BigEndian.AppendUint64(nil, p.Seed), purpose+":"+name...))
	return binary.BigEndian.Uint64(hash[:])
}

// jobSeed gives the first repeat the seed that the job has without repeats, so that adding some
// keeps its result.
func (p *Plan) jobSeed(in *Instance, repeat int) uint64 {
	if repeat == 1 {
		return p.seedFor("job", in.seedName)
	}
	return p.seedFor("repeat "+strconv.Itoa(repeat), in.seedName)
}

// name sets the names of an instance, which has its cells and replication.
func (p *Plan) name(in *Instance, from source, axes []axis) {
	group := func(name string) string { return cmp.Or(describe(name, axes, in.Cells), "problem") }
	replication := ""
	if p.Replications > 1 {
		replication = " #" + strconv.Itoa(in.Replication)
	}
	in.Group = group(from.Name)
	in.ID = in.Group + replication
	in.folders = from.folders
	in.seedName = group(from.seedName) + replication
	if from.formerName != "" {
		in.formerID = group(from.formerName) + replication
	}
}

func (p *Plan) addInstances(sources []source, axes []axis) error {
	var loader problem.Loader
	each, size := combinations(axes)*float64(p.Replications), 0.0
	ids := make(map[string]bool, len(sources)*int(each))
	for _, source := range sources {
		table, generated, largest := source.Table, source.Has("generate"), 0
		if !generated && !slices.ContainsFunc(axes, func(a axis) bool { return problem.ChangesItemSheet(a.path) }) {
			table = loader.Expand(withWarningKeys(table, axes), 0) // first, so that a sweep can reach the rows of a CSV file
		}
		for variant, cells := range variants(table, axes) {
			var last *Instance
			for replication := 1; replication <= p.Replications; replication++ {
				in := &Instance{Source: source.Name, Index: len(p.Instances), Cells: cells, Replication: replication}
				p.name(in, source, axes)
				if ids[in.ID] {
					return source.Place("").Errorf("the instance %q comes up twice; check the problems' names and the sweeps' values", in.ID)
				}
				ids[in.ID] = true
				if p.Instances = append(p.Instances, in); last != nil && !generated {
					in.Problem, in.digest, in.identity = last.Problem, last.digest, last.identity
					continue
				}
				var err error
				if in.Problem, err = loader.Parse(loader.Expand(variant, p.seedFor("items", source.seedName+"#"+strconv.Itoa(replication)))); err != nil {
					return err
				}
				document, err := in.Problem.Fingerprint()
				if err != nil {
					return err
				}
				in.digest, last, largest = sha256.Sum256(document), in, max(largest, len(document))
				in.generated = generated
				if in.identity, err = identityOf(in.Problem, in.digest); err != nil {
					return err
				}
				if total := size + float64(largest)*each; total > maxPlanBytes {
					return p.root.Place("sweep").Errorf("the problems would take %.3g GiB, and the limit for one manifest is 1 GiB", total/maxPlanBytes)
				}
			}
		}
		size += float64(largest) * each
	}
	return nil
}

// stopsEarly reports whether a search with these settings may end with a weaker bound than the
// reference job's.
func stopsEarly(s, reference solve.Settings) bool {
	return s.Gap > 0 || s.TimeLimit > 0 || s.NodeLimit > 0 && s.NodeLimit < reference.NodeLimit
}

// addJobs pairs each instance with the entries that serve its model.
func (p *Plan) addJobs() error {
	nodes := p.root.WholeOr("reference_node_limit", referenceNodes, 1, math.MaxInt)
	reference, runs := &Entry{Label: "reference", Repeats: 1, Settings: solve.Settings{NodeLimit: nodes}}, map[*Entry]bool{}
	p.Jobs = make([]Job, 0, len(p.Instances)*len(p.Entries))
	for _, in := range p.Instances {
		before, bounded, thorough := len(p.Jobs), false, false
		for _, e := range p.Entries {
			if solver := e.solverFor(in.Problem); solver != nil {
				for repeat := 1; repeat <= e.Repeats; repeat++ {
					p.Jobs = append(p.Jobs, Job{Instance: in, Entry: e, Solver: solver, Repeat: repeat, Seed: p.jobSeed(in, repeat)})
				}
				runs[e], bounded = true, bounded || solver.Bounds(e.Settings)
				thorough = thorough || solver.Bounds(e.Settings) && !stopsEarly(e.Settings, reference.Settings)
			}
		}
		if len(p.Jobs) == before {
			return p.root.Place("solver").Errorf("none solves the model %s of %q; for it the choices are %v", in.Problem.Model, in.ID, p.registry.Names(in.Problem.Family))
		}
		if !thorough {
			p.Jobs = append(p.Jobs, Job{Instance: in, Entry: reference, Solver: solve.Builtin.Find("", in.Problem.Family), Repeat: 1, Seed: p.jobSeed(in, 1), Reference: true, Fallback: bounded})
		}
	}
	for _, e := range p.Entries {
		if !runs[e] {
			e.table.Failf("name", "%s solves none of this manifest's models", e.solvers[0].Name)
		}
		if e.Printed == nil {
			continue
		}
		for _, column := range [][]string{e.Printed.Time, e.Printed.Value, e.Printed.Decision} {
			if column != nil && len(column) != len(p.Instances) {
				e.table.Failf("printed", "has a list of %d figures for %d instances", len(column), len(p.Instances))
			}
		}
	}
	return p.root.Err()
}
