package cli

import (
	"context"
	"strings"

	"github.com/spf13/cobra"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/plansheet"
	"github.com/stochknap/skp/harness/internal/problem"
	"github.com/stochknap/skp/harness/internal/solve"
	"github.com/stochknap/skp/solvers/sim"
)

type evaluateFlags struct {
	problemFlags
	sim.Options
	counts, policy, decision string
}

func (a *app) evaluateCommand() *cobra.Command {
	var f evaluateFlags
	cmd := &cobra.Command{
		Use:   "evaluate FILE",
		Short: "Score your own counts, or a policy, exactly and by simulation",
		Example: `  skp evaluate cargo.toml --counts 0,1,26
  skp evaluate week.toml --counts audit=4,repair=2
  skp evaluate week.toml --decision plan.xlsx
  skp evaluate adaptive.toml --policy greedy --samples 1000000
  skp evaluate burglar.toml --decision mine.json --format json`,
		Args: cobra.ExactArgs(1),
		RunE: a.action(func(ctx context.Context, args []string) error {
			f.Seed = f.seed
			if f.Validate() != nil {
				return asFlag(f.Validate())
			}
			return a.answerEach(ctx, args[0], f.problemFlags, func(p *problem.Problem, _ string, _ bool) (*solve.Answer, error) {
				answer, err := a.score(ctx, p, &f)
				if err != nil {
					return nil, err
				}
				err = answer.Summarise(ctx, f.Quantiles)
				if err != nil {
					return nil, err
				}
				return answer, answer.Simulate(ctx, f.Options)
			})
		}),
	}
	f.add(cmd)
	flags := cmd.Flags()
	flags.StringVar(&f.counts, "counts", "", "how many of each item, by name as in audit=4,repair=2, or in file order as in 0,1,26")
	flags.StringVar(&f.policy, "policy", "", "a solver whose policy or counts to score")
	complete(cmd, "policy", a.registry.Names(""))
	flags.StringVar(&f.decision, "decision", "", "a `file` with a decision: a plan as .xlsx or .csv, or JSON as a user's solver writes it")
	flags.Var(integer(&f.Samples, 100_000), "samples", "simulated runs")
	flags.Float64SliceVar(&f.Quantiles, "quantiles", []float64{0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99}, "levels at which to report the return and the total weight")
	flags.Lookup("quantiles").DefValue = "0.01,0.05,0.25,0.5,0.75,0.95,0.99"
	cmd.MarkFlagsOneRequired("counts", "policy", "decision")
	cmd.MarkFlagsMutuallyExclusive("counts", "policy", "decision")
	return cmd
}

func (a *app) score(ctx context.Context, p *problem.Problem, f *evaluateFlags) (*solve.Answer, error) {
	if f.policy != "" {
		solver, err := a.registry.Choose(f.policy, p)
		if err != nil {
			return nil, input.Usagef("--policy: %v", err)
		}
		return solver.Solve(ctx, p, solve.Settings{Seed: f.seed})
	}
	decision, place, err := a.readDecision(p, f)
	if err != nil {
		return nil, err
	}
	answer, err := solve.Score(ctx, p, decision)
	if err != nil && ctx.Err() == nil {
		return nil, place.Errorf("%s", strings.TrimPrefix(err.Error(), strings.TrimPrefix(place.Key, "--")+": "))
	}
	return answer, err
}

func (a *app) warnOf(doubts []error) {
	for _, doubt := range doubts {
		a.notef("warning: %v", doubt)
	}
}

// readDecision returns what Score takes, and the place to blame if the problem refuses it.
func (a *app) readDecision(p *problem.Problem, f *evaluateFlags) (any, input.Place, error) {
	file := input.File{Path: f.decision}
	place := file.Place()
	counted, hasCounts := p.Instance.(model.Counted)
	placer, hasPlaces := p.Instance.(model.Placer)
	switch {
	case f.decision == "":
		place.Key = "--counts"
		if !hasCounts && len(p.Instance.StateKeys()) == 0 {
			return nil, place, place.Errorf(
				"a decision of the model %s needs more than counts; use --decision", p.Model)
		}
		if !hasCounts {
			return nil, place, place.Errorf(
				"the model %s has policies, not counts; use --policy or --decision", p.Model)
		}
		counts, err := parseCounts(f.counts, p)
		if err != nil {
			return nil, place, place.Errorf("%v", err)
		}
		return counted.DecisionFromCounts(counts), place, nil
	case hasPlaces && plansheet.IsSheet(f.decision):
		places, doubts, err := plansheet.ReadPlaces(f.decision, p, placer.KnapsackLabels())
		a.warnOf(doubts)
		return placer.DecisionFromPlaces(places), place, err
	case hasCounts && plansheet.IsSheet(f.decision):
		counts, doubts, err := plansheet.ReadCounts(f.decision, p)
		a.warnOf(doubts)
		return counted.DecisionFromCounts(counts), place, err
	}
	text, err := file.Text()
	if err != nil {
		return nil, place, err
	}
	decision, err := p.ParseDecision([]byte(text))
	if err != nil {
		return nil, place, place.Errorf("%v", err)
	}
	return decision, place, nil
}
