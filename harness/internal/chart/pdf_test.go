package chart

import (
	"bytes"
	"compress/zlib"
	"io"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

func TestAPDFKeepsLettersBeyondASCII(t *testing.T) {
	figure := lineFigure("Größe λ", rising, "dp ≈ жадный", "a😀")
	file := render(t, figure, "pdf")
	var streams []byte
	for _, part := range bytes.Split(file, []byte("stream\n")) {
		if reader, err := zlib.NewReader(bytes.NewReader(part)); err == nil {
			stream, _ := io.ReadAll(reader)
			streams = append(streams, stream...)
		}
	}
	utf16 := unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder()
	for _, want := range []string{"Größe λ", "dp ≈ жадный", "a?"} {
		encoded, err := utf16.String(want)
		if err != nil || !bytes.Contains(streams, []byte("("+encoded+") Tj")) {
			t.Errorf("the PDF does not show %q (error: %v)", want, err)
		}
	}
	if !bytes.Contains(file, []byte("/Identity-H")) || !bytes.Contains(file, []byte("/ToUnicode")) {
		t.Error("the font is not encoded as Unicode")
	}
}

func TestLongNamesThatStartAlikeStayApart(t *testing.T) {
	start := strings.Repeat("long ", 9)
	names := []string{start + "1", start + "2"}
	shown := shownTexts(t, lineFigure("", rising, names...))
	for _, name := range names {
		if !slices.Contains(shown, name) || !slices.Contains(clipApart(names), name) {
			t.Errorf("%q is missing from the legend %q or the axis %q", name, shown, clipApart(names))
		}
	}
}
