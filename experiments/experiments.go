// Package experiments embeds the built-in manifests and example problems, so that an installed skp runs them anywhere.
package experiments

import "embed"

// Files holds the manifests at its root, their problems under problems/ and what skp init writes under starters/.
//
//go:embed *.toml problems starters
var Files embed.FS
