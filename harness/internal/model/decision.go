package model

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/stochknap/skp/harness/internal/input"
)

// DecodeDecision reads a JSON object into a family's struct. It ignores other keys, so an answer of skp solve is a decision.
func DecodeDecision(data []byte, into any) error {
	text, err := input.Decode(data)
	if err == nil {
		_, tooLarge := input.CheckJSONSize(text)
		if tooLarge != nil {
			return fmt.Errorf("the decision %v", tooLarge)
		}
		err = json.Unmarshal([]byte(text), into)
	}
	if err == nil {
		return nil
	}
	mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err)
	if ok && mismatch.Field != "" {
		return fmt.Errorf("in the decision, %s cannot hold a %s", mismatch.Field, mismatch.Value)
	}
	return fmt.Errorf("the decision is not one JSON object: %s", input.Excerpt(strings.TrimSpace(string(data))))
}

// Missing returns the error for a decision that lacks a part.
func Missing(what string) error { return errors.New("the decision needs " + what) }
