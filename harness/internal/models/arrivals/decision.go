package arrivals

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/arrivals"
)

var (
	errNoPrices = model.Missing("bid_prices: one number, or a list with an entry for each period; " +
		"an entry is a number, or a list with a number for each of remaining_from")
	errNotSaved = errors.New("this answer does not hold its policy, " +
		"which is too large to save or is not a table of bid prices; " +
		"to score it again, use --policy with the answer's solver in place of --decision, " +
		"and to see its choices, use skp solve with --state or --plot")
)

// decisionKeys are the names in JSON of the fields of arrivals.BidPrices.
var decisionKeys = map[string]string{"prices": "bid_prices", "rooms": "remaining_from"}

func (in *instance) ParseDecision(data []byte) (any, error) {
	var decision struct {
		BidPrices     any             `json:"bid_prices"`
		RemainingFrom []float64       `json:"remaining_from"`
		Exact         json.RawMessage `json:"exact"` // every answer has it
	}
	err := model.DecodeDecision(data, &decision)
	if err != nil {
		return nil, err
	}
	if decision.BidPrices == nil && decision.Exact != nil {
		return nil, errNotSaved
	}
	prices := arrivals.BidPrices{Rooms: decision.RemainingFrom}
	for _, entry := range asList(decision.BidPrices) {
		var row []float64
		for _, value := range asList(entry) {
			price, isNumber := value.(float64)
			if !isNumber {
				return nil, errNoPrices
			}
			row = append(row, price)
		}
		prices.Prices = append(prices.Prices, row)
	}
	return prices, nil
}

// asList lets a single value of JSON stand for a list of one.
func asList(value any) []any {
	if list, isList := value.([]any); isList {
		return list
	}
	return []any{value}
}

// Score takes an arrivals.BidPrices.
func (in *instance) Score(ctx context.Context, decision any) (*model.Answer, error) {
	prices, ok := decision.(arrivals.BidPrices)
	if !ok {
		return nil, errNoPrices
	}
	policy, err := arrivals.Follow(ctx, in.problem, prices)
	if refusal, ok := errors.AsType[*solvers.Error](err); ok && decisionKeys[refusal.Field] != "" {
		return nil, fmt.Errorf("%s: %s", decisionKeys[refusal.Field], refusal.Cause())
	}
	if err != nil {
		return nil, err
	}
	return (&details{problem: &in.problem, policy: policy, prices: policy.Prices}).answer(), nil
}

// Renumber implements model.Renumberer. Bid prices do not refer to items.
func (in *instance) Renumber(decision any, _ model.Matching) (any, error) { return decision, nil }
