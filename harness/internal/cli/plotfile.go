package cli

import (
	"io"
	"os"
	"regexp"

	"github.com/stochknap/skp/harness/internal/input"
)

// pictureStart matches how PNG, PDF and SVG files begin, and no problem or sheet does.
var pictureStart = regexp.MustCompile(`(?s)^(.PNG\r\n|%PDF-|\x{feff}?\s*(<[?!].*)?<svg)`)

// checkPlotFile lets a plot replace only a picture. That protects every input, whatever its name
// and whichever link leads to it.
func checkPlotFile(path string) error {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() || info.Size() == 0 {
		return nil // there is nothing to lose
	}
	file, err := os.Open(path)
	if err != nil {
		return input.Usagef("--plot: %v", err)
	}
	defer file.Close()
	const enough = 4096
	start, err := io.ReadAll(io.LimitReader(file, enough))
	if err != nil || !pictureStart.Match(start) {
		return input.Usagef("--plot: would overwrite %s, which is not a picture and may be an input; "+
			"choose another name", path)
	}
	return nil
}
