package load

// Effort limits the methods that an evaluation may use.
type Effort int

const (
	Quick    Effort = iota // methods that take up to some milliseconds
	Careful                // and those that take up to a few tenths of a second
	Thorough               // and those that take up to some seconds
)

// The most operations, each about a multiplication and an addition, that one method may take at each effort.
const (
	quickWork    = 4e7
	carefulWork  = 1e9
	thoroughWork = 6e10
)

// rung is one method at one size. It narrows e.best, or does nothing if it does not apply.
type rung struct {
	effort Effort
	try    func(*Evaluator)
}

func (e *Evaluator) ladder() []rung {
	if e.atomic {
		return atomLadder
	}
	return densityLadder
}

// The ladders are set in init, because a rung can start an evaluation of its own.
var densityLadder, atomLadder []rung

func init() {
	densityLadder = []rung{
		{Quick, (*Evaluator).inClosedForm},
		{Quick, (*Evaluator).byTailBounds},
		{Quick, (*Evaluator).byTiltingIfManyTypes},
		{Quick, func(e *Evaluator) { e.byInversion(1 << 10) }},
		{Quick, func(e *Evaluator) { e.onLattice(quickWork) }},
		{Quick, func(e *Evaluator) { e.byAtoms(1 << 12) }},
		{Quick, func(e *Evaluator) { e.byRounding(1<<8, quickWork) }},
		{Quick, func(e *Evaluator) { e.byTilting(1 << 9) }},
		{Quick, func(e *Evaluator) { e.byInversion(1 << 13) }},
		{Quick, func(e *Evaluator) { e.byRounding(1<<11, quickWork) }},
		{Quick, func(e *Evaluator) { e.byRounding(1<<13, quickWork) }},
		{Careful, func(e *Evaluator) { e.byTilting(1 << 13) }},
		{Careful, func(e *Evaluator) { e.byConditioning(1<<6, Quick) }},
		{Careful, func(e *Evaluator) { e.byRounding(1<<11, carefulWork) }},
		{Careful, func(e *Evaluator) { e.byRounding(1<<13, carefulWork) }},
		{Careful, func(e *Evaluator) { e.byRounding(1<<15, carefulWork) }},
		{Thorough, func(e *Evaluator) { e.byInversion(1 << 16) }},
		{Thorough, func(e *Evaluator) { e.byAtoms(1 << 20) }},
		{Thorough, func(e *Evaluator) { e.byConditioning(1<<5, Careful) }},
		{Thorough, func(e *Evaluator) { e.byRounding(1<<15, thoroughWork) }},
		{Thorough, func(e *Evaluator) { e.byRounding(1<<17, thoroughWork) }},
		{Thorough, func(e *Evaluator) { e.byRounding(1<<20, thoroughWork) }},
	}
	atomLadder = []rung{
		{Quick, func(e *Evaluator) { e.onLattice(5e5) }},
		{Quick, (*Evaluator).asOnePoisson},
		{Quick, (*Evaluator).inClosedForm},
		{Quick, (*Evaluator).byTailBounds},
		{Quick, func(e *Evaluator) { e.byAtoms(1 << 8) }},
		{Quick, func(e *Evaluator) { e.byRounding(1<<11, quickWork) }},
		{Quick, func(e *Evaluator) { e.onLattice(quickWork) }},
		{Quick, func(e *Evaluator) { e.byAtoms(1 << 13) }},
		{Careful, func(e *Evaluator) { e.byRounding(1<<15, carefulWork) }},
		{Careful, func(e *Evaluator) { e.onLattice(carefulWork) }},
		{Careful, func(e *Evaluator) { e.byAtoms(1 << 17) }},
		{Thorough, func(e *Evaluator) { e.byRounding(1<<17, thoroughWork) }},
		{Thorough, func(e *Evaluator) { e.onLattice(1e10) }},
		{Thorough, func(e *Evaluator) { e.byAtoms(1 << 20) }},
		{Thorough, func(e *Evaluator) { e.byRounding(1<<20, thoroughWork) }},
	}
}

// byTiltingIfManyTypes comes before inversion, whose many points for each type only pay if they stay in the cache.
func (e *Evaluator) byTiltingIfManyTypes() {
	const manyTypes = 2000
	if len(e.terms) > manyTypes {
		e.byTilting(1 << 9)
	}
}
