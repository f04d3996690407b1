// Package manifest turns a TOML manifest into a plan: the list of jobs to run.
package manifest

import (
	"crypto/sha256"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/solve"
)

const (
	// FormatVersion is the version of manifests, problem files and results.
	FormatVersion = 1
	// MaxJobs is the most jobs in one manifest.
	MaxJobs = 1_000_000

	defaultTolerance = 1e-6
)

// Manifest is a manifest that has been read but not yet expanded.
type Manifest struct {
	File      input.File
	Name      string
	Title     string
	Note      string // stands under the first table
	Hash      string // of its text
	Seed      uint64
	Tolerance float64 // by how much a gap may grow before the gate fails
	// WorkFactor is by what factor a row's counted work may grow. At 0 the gate ignores work.
	WorkFactor float64
	// FixedBounds makes the gate fail when a bound that stands in for an optimum has moved.
	FixedBounds bool
	Figures     map[string]Figure // by name

	root        *input.Table
	formerNames bool // files that share a base name are named as the first release named them
}

// Read reads a manifest's own settings.
func Read(file input.File) (*Manifest, error) {
	text, err := file.Text()
	if err != nil {
		return nil, err
	}
	root, err := input.ParseTOML(file, text)
	if err != nil {
		return nil, err
	}
	if root.Has("model") {
		root.Failf("model", "a manifest has its problem under [problem]; to solve a problem file, use skp solve")
	}
	root.Allow("format", "title", "note", "seed", "tolerance", "work_factor", "replications",
		"baseline", "reference_node_limit", "fixed_bounds",
		"problems", "problem", "sweep", "solver", "figure", "labels", "training")
	if root.WholeOr("format", FormatVersion, 1, math.MaxInt) > FormatVersion {
		root.Failf("format", "needs a newer skp; this one reads format %d", FormatVersion)
	}
	m := &Manifest{
		File: file, Name: file.Name(), Title: root.TextOr("title", file.Name()), Hash: fmt.Sprintf("%x", sha256.Sum256([]byte(text))),
		Seed: uint64(root.WholeOr("seed", 1, 0, math.MaxInt)), Tolerance: root.NumberOr("tolerance", defaultTolerance), root: root,
	}
	m.Figures = readFigures(root)
	m.FixedBounds = root.Flag("fixed_bounds")
	m.Note = root.TextOr("note", "")
	if m.Tolerance < 0 {
		root.Failf("tolerance", "must not be negative, not %g", m.Tolerance)
	}
	if m.WorkFactor = root.NumberOr("work_factor", 0); root.Has("work_factor") && m.WorkFactor < 1 {
		root.Failf("work_factor", "must be at least 1, not %g", m.WorkFactor)
	}
	if strings.Trim(m.Name, ". ") == "" || !filepath.IsLocal(m.Name) {
		root.Failf("", "its base name cannot name a folder for the results")
	}
	return m, root.Err()
}

// Plan expands the manifest. Every problem is read and checked before any job runs.
func (m *Manifest) Plan(registry solve.Registry) (*Plan, error) {
	p := &Plan{Manifest: m, registry: registry}
	problemAxes, solverAxes := m.axes()
	sources, replications := m.sources(), m.root.WholeOr("replications", 1, 1, MaxJobs)
	solverTables := m.root.Tables("solver")
	if len(solverTables) == 0 {
		m.root.Failf("solver", "is missing; add a [[solver]] with a name")
	}
	runs := 0.0
	for _, t := range solverTables {
		runs += float64(t.WholeOr("repeats", 1, 1, MaxJobs))
	}
	if jobs := float64(len(sources)) * float64(replications) * combinations(problemAxes) * combinations(solverAxes) * runs; jobs > MaxJobs {
		m.root.Failf("sweep", "makes up to %.0f jobs, and the limit is %d", jobs, MaxJobs)
	}
	if err := m.root.Err(); err != nil {
		return nil, err
	}
	for _, a := range slices.Concat(problemAxes, solverAxes) {
		p.Columns = append(p.Columns, a.key)
	}
	p.ProblemColumns, p.Replications = len(problemAxes), replications
	if err := p.addEntries(solverTables, solverAxes); err != nil {
		return nil, err
	}
	p.readBaseline()
	if err := p.readLabels(); err != nil {
		return nil, err
	}
	if err := p.addInstances(sources, problemAxes); err != nil {
		return nil, err
	}
	if err := p.addJobs(); err != nil {
		return nil, err
	}
	return p, p.markTraining()
}
