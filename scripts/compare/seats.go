package main

import (
	"bytes"
	"fmt"

	"github.com/stochknap/skp/solvers/arrivals"
	"github.com/stochknap/skp/solvers/dist"
)

// flight has three fares, of which the cheap one sells early and the dear one late. A request is
// for one, two or four seats. The baseline's input has each fare and size as a kind of its own.
func flight(periods, seats int) (p arrivals.Problem, asLines []byte) {
	party := dist.Discrete{Values: []float64{1, 2, 4}, Probs: []float64{0.5, 0.35, 0.15}}
	fares := []struct{ price, first, last float64 }{{100, 0.2, 0}, {165, 0.04, 0.04}, {400, 0, 0.06}}
	p = arrivals.Problem{Capacity: float64(seats), Periods: periods}
	var lines bytes.Buffer
	fmt.Fprintln(&lines, periods, seats, len(fares)*len(party.Values))
	for _, fare := range fares {
		arrival := make([]float64, periods)
		for t := range arrival {
			arrival[t] = fare.first + (fare.last-fare.first)*float64(t)/float64(periods)
		}
		p.Items = append(p.Items, arrivals.Item{Arrival: arrival, Weight: party, UnitValue: fare.price})
		for k, size := range party.Values {
			fmt.Fprint(&lines, size, fare.price*size)
			for _, probability := range arrival {
				fmt.Fprint(&lines, " ", probability*party.Probs[k])
			}
			fmt.Fprintln(&lines)
		}
	}
	return p, lines.Bytes()
}

func sellingSeats(periods, seats int) contest {
	p, asLines := flight(periods, seats)
	ours := timed(cpuTime, func() float64 { return must(arrivals.Solve(ctx, p)).Value })
	return race(1e-11, compiled("arrivals", asLines), ours)
}
