// Package model says what a family of models, one of its instances and an answer must offer.
// The families are in the folders of package models. The rest of the harness knows them only
// through these types.
package model

import (
	"context"
	"fmt"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/table"
	"github.com/stochknap/skp/solvers/dist"
)

// Family is a group of models that share their solvers.
type Family struct {
	Name    string
	Models  []Model
	Solvers []Solver // the first is the default, and must bound the optimum

	// ReadForeign reads a file in a format of someone else's, into tables with the keys of a
	// problem file. It returns neither tables nor an error for a format that it does not know. It
	// may be nil.
	ReadForeign func(file input.File, text string) ([]*input.Table, error)
	// ConvertForeign does the same for one object of a JSON file, and leaves faults in the table.
	ConvertForeign func(*input.Table) Keys

	// Wrap returns the instance for a pointer to the family's problem in the library, and nil for
	// anything else.
	Wrap func(library any) Instance
	// CheckSettings refuses settings that the family's solvers could take for no problem. It may be
	// nil.
	CheckSettings func(Settings) error
}

// Model says how a file describes one model. Other models may use the same keys.
type Model struct {
	Name     string
	Keys     []string // besides model, name, title, capacity, item, items, generate, decimal, unit and history
	ItemKeys []string // besides name

	// Refused gives the reason for each key of other models that a user might expect this one to take.
	Refused map[string]string

	// Sheet says more of how a sheet gives the items. It may be nil.
	Sheet *SheetForm
	// List is the model's list of named tables besides the items. It may be nil.
	List *List
	// WeightsKey is the one of Keys, if any, that gives the weights of all items as its columns.
	WeightsKey string

	// Read builds an instance. It leaves faults in the tables, and need not validate the whole.
	Read func(*Reading) Instance
	// Generate turns random weights and values into items, and gives defaults for the problem's
	// other keys.
	Generate func(Draw) (items []Keys, defaults Keys)
	// GeneratorKeys are the ItemKeys that [generate] may give for all of its items.
	GeneratorKeys []string
	// MaxGenerated is the most items to generate; 0 means MaxItems.
	MaxGenerated int
}

// MaxItems is the most items in a file; a model may allow fewer.
const MaxItems = 100_000

// Keys holds keys of a problem file. A dist.Dist may stand as a value, and is written in the file's
// form.
type Keys = map[string]any

// Instance is one problem of a family. It is not changed once it is read, so goroutines may share
// it.
type Instance interface {
	// Model returns the name of the instance's model.
	Model() string
	// Size returns the number of items.
	Size() int
	// Library returns a pointer to the problem as its package under solvers has it.
	Library() any
	// Validate refuses a problem that cannot be solved.
	Validate() error
	// Write fills in the keys that Read needs to build the same instance. Jobs are identified by
	// them.
	Write(problem Keys, items []Keys)
	// ParseDecision turns the JSON of a user's solver into what Score takes; see DecodeDecision.
	ParseDecision(data []byte) (any, error)
	// Score evaluates a decision from ParseDecision or from a solver in Go. It trusts nothing about
	// it, not even its type.
	Score(ctx context.Context, decision any) (*Answer, error)
	// StateKeys names the parts of a state. If there are any, the Details of every answer are a
	// Policy.
	StateKeys() []StateKey
}

// Counted is an Instance whose decision can be given as a count for each item.
type Counted interface {
	// DecisionFromCounts returns what Score takes.
	DecisionFromCounts(counts []int) any
}

// Weighted is an Instance whose items may have weights that are not written among their own keys.
type Weighted interface {
	// Marginals returns the distribution of each item's weight on its own.
	Marginals() []dist.Dist
}

// Tabulated is an Instance with a table of its items, which is shown beside published figures.
type Tabulated interface {
	ItemTable(Names) table.Table
}

// Names are the names of a problem's items, with "" where there is none.
type Names []string

// Of returns what to call the item with an index.
func (n Names) Of(i int) string {
	if n[i] != "" {
		return n[i]
	}
	return fmt.Sprintf("item %d", i+1)
}

// InsertOrStop puts an action into words. The action is an item's index, or negative to stop.
func (n Names) InsertOrStop(action int) string {
	if action < 0 {
		return "stop"
	}
	return "insert " + n.Of(action)
}
