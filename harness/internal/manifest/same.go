package manifest

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"

	"github.com/stochknap/skp/harness/internal/problem"
)

// renameAdvice is for two problems of one manifest, which share its seed.
const renameAdvice = "a generated problem is drawn from the manifest's seed and its own name " +
	"without folders, so rename one of them"

// identity is shared by two instances if they differ at most in their titles.
type identity [16]byte

// identityOf returns the identity of a problem that has the given digest.
func identityOf(p *problem.Problem, digest [sha256.Size]byte) (identity, error) {
	if p.Title == "" {
		return identity(digest[:]), nil
	}
	untitled := *p
	untitled.Title = ""
	document, err := untitled.Fingerprint()
	digest = sha256.Sum256(document)
	return identity(digest[:]), err
}

// Draw returns a text that generated instances share if they are the same, in any manifest.
// It is "" for an instance that is not generated.
func (in *Instance) Draw() string {
	if !in.generated {
		return ""
	}
	return hex.EncodeToString(in.identity[:])
}

// sameDrawWarnings names the problems that drew an instance which an earlier problem has.
func (p *Plan) sameDrawWarnings() (warnings []string) {
	first := map[identity]*Instance{}
	warned := map[string]bool{}
	for _, in := range p.Instances {
		if !in.generated {
			continue
		}
		twin := first[in.identity]
		if twin == nil {
			first[in.identity] = in
		} else if twin.Source != in.Source && !warned[in.Source] {
			warned[in.Source] = true
			warnings = append(warnings, fmt.Sprintf("%s: the problems %q and %q have the same instances; %s",
				p.File.Path, twin.Source, in.Source, renameAdvice))
		}
	}
	return warnings
}
