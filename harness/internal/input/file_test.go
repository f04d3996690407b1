package input

import (
	"encoding/binary"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"unicode/utf16"
)

// wantError requires an error whose message has every one of the parts.
func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got the error %v, want one with %q", err, part)
		}
	}
}

func asUTF16(text string, order binary.AppendByteOrder) (data []byte) {
	for _, unit := range utf16.Encode([]rune(text)) {
		data = order.AppendUint16(data, unit)
	}
	return data
}

func asUTF32(text string, order binary.AppendByteOrder) (data []byte) {
	for _, letter := range text {
		data = order.AppendUint32(data, uint32(letter))
	}
	return data
}

func TestDecodeGivesTheSameTextFromEveryEncoding(t *testing.T) {
	const text = "name\ncafé €5\n"
	const mark = "\ufeff"
	for name, data := range map[string][]byte{
		"UTF-8":              []byte(text),
		"UTF-8 with a mark":  []byte(mark + text),
		"UTF-16LE":           asUTF16(text, binary.LittleEndian),
		"UTF-16BE":           asUTF16(text, binary.BigEndian),
		"UTF-16LE with mark": asUTF16(mark+text, binary.LittleEndian),
		"UTF-16BE with mark": asUTF16(mark+text, binary.BigEndian),
		"UTF-32LE":           asUTF32(mark+text, binary.LittleEndian),
		"UTF-32BE":           asUTF32(mark+text, binary.BigEndian),
		"Windows-1252":       []byte("name\ncaf\xe9 \x805\n"),
		"mixed encodings":    []byte("name\ncafé \x805\n"),
		"Windows line ends":  []byte("name\r\ncafé €5\r\n\x1a"),
		"doubled returns":    []byte("name\r\r\ncafé €5\r\r\n"),
		"old Mac line ends":  []byte("name\rcafé €5\r"),
	} {
		got, err := Decode(data)
		if got != text || err != nil {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestDecodeDoesNotGuessAnUnknownCodePage(t *testing.T) {
	got, err := Decode([]byte("a,\xff\xf9\xe8\xea,1")) // a Russian word in Windows-1251
	if got != "a,\ufffd,1" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestUnreadableFileIsNamedWithTheCause(t *testing.T) {
	files := fstest.MapFS{
		"old.xls":    {Data: []byte("\xd0\xcf\x11\xe0")},
		"binary.csv": {Data: []byte("abc\x00def")},
		"large.csv":  {Data: make([]byte, 1<<20+1)},
		"folder/a":   {},
	}
	for path, cause := range map[string]string{
		"old.xls":    "is a workbook",
		"binary.csv": "is not a text file",
		"large.csv":  "has 2 MiB, and the limit on file size is 1 MiB",
		"folder":     "is not an ordinary file",
		"absent.csv": "file does not exist",
	} {
		_, err := File{FS: files, Path: path}.TextUpTo(1 << 20)
		wantError(t, err, path+": "+cause)
	}
}

func TestSiblingTakesEitherSlash(t *testing.T) {
	problem := File{Path: filepath.Join("study", "problems", "cargo.toml")}
	for _, written := range []string{"../data/items.csv", `..\data\items.csv`} {
		got := problem.Sibling(written).Path
		if got != filepath.Join("study", "data", "items.csv") {
			t.Errorf("%s leads to %s", written, got)
		}
	}
}

func TestGlobSkipsTheFileItselfAndTakesItsFolderLiterally(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "draft [2]")
	if err := os.Mkdir(folder, 0o777); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"study.toml", "b.toml", "a.toml", "c.csv"} {
		if err := os.WriteFile(filepath.Join(folder, name), nil, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	files, err := File{Path: filepath.Join(folder, "study.toml")}.Glob("*.toml")
	var names []string
	for _, file := range files {
		names = append(names, file.Name())
	}
	if !slices.Equal(names, []string{"a", "b"}) || err != nil {
		t.Errorf("got %v, %v", names, err)
	}
}
