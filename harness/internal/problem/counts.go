package problem

import (
	"bytes"
	"encoding/json"
	"fmt"

	"github.com/stochknap/skp/harness/internal/model"
)

// NewNamedCounts returns the empty plan for the problem's items.
func (p *Problem) NewNamedCounts() *model.NamedCounts { return model.NewNamedCounts(p.Names) }

// countsByName reads a decision such as {"counts": {"hip": 2}}, or just {"hip": 2}. It returns nil
// for a decision of any other form.
func (p *Problem) countsByName(data []byte) ([]int, error) {
	var keys map[string]json.RawMessage
	if model.DecodeDecision(data, &keys) != nil {
		return nil, nil // the model reports it
	}
	counts := p.NewNamedCounts()
	object := keys["counts"]
	if object == nil && keys["status"] == nil {
		for key := range keys {
			if counts.Named(key) != nil {
				_ = model.DecodeDecision(data, &object) // it was decoded above
				break
			}
		}
	}
	if !bytes.HasPrefix(object, []byte("{")) {
		return nil, nil
	}
	if err := counts.SetAll(object); err != nil {
		return nil, fmt.Errorf("in the decision, %w", err)
	}
	return counts.Counts, nil
}
